"""This package has the benchmarks of `parlour bench`, and the clients that create their load."""

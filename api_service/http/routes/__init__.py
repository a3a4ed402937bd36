"""Each module in this package has a `router`, which the application includes."""

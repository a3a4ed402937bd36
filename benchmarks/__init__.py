"""Load and measurements for `parlour bench`."""

"""This package keeps released names working after they have changed. `table` lists them."""

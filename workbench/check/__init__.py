"""This package is `parlour check`, which plays test matches (drills) and explains failures."""

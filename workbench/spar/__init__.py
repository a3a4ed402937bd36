"""This package is `parlour spar`, which plays many matches and adds up the results."""

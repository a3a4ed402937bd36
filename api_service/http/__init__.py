"""Serves HTTP: `routes` has the addresses, and the rest is what they share."""

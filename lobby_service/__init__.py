"""Knows who is here and who sits where."""

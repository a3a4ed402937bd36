"""Runs matches and their clocks."""

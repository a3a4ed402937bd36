"""Runs tournaments. `director` is the only part with state; the rest is pure."""

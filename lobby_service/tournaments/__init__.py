"""Runs tournaments. `director` conducts; `schedule`, `duels`, `swiss` and `tables` are pure."""

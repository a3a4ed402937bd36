"""This package runs tournaments.

The lobby talks only to `director`. The modules `schedule`, `duels`, `swiss` and `tables` only
calculate pairings, and store and send nothing.
"""

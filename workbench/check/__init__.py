"""`parlour check`: the drills for every game, running them, and saying what went wrong."""

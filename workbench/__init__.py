"""A student's workbench: `parlour check` and `parlour spar`, on one private server.

A `Bench` seats programs and built-in bots, and watches each match as a `Bout`. What it must know
of a protocol is in `realms/`, and of a game in `coaches/`. Both have defaults that serve any.
"""

"""A sample plug-in with two games.

One has moves as text and its own board. The other brings its own protocol.
"""

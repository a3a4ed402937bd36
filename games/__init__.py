"""This package holds the rules, with one subpackage for each game.

The rules never use a socket, a clock or global randomness.
"""

"""This package is the gateway's part of teams.

A team's key never leaves the gateway. The gateway takes it out of everything that a client sends,
and passes only its hash on. It puts the key back only into the lines for the client that typed it.
"""

"""This package has the built-in bots, which play over the real TCP protocols.

Every package here offers `BOTS`, which maps a game's id to the function that plays it.
"""

from shared._old_names import forwarding as _forwarding

_forwarding.install()

"""The game service runs matches and their clocks."""

from shared._old_names import forwarding as _forwarding

_forwarding.install()

"""Knows who is here and who sits where."""

from shared._old_names import forwarding as _forwarding

_forwarding.install()

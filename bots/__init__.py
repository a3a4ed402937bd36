"""Players that use the real TCP protocols. Every package here offers `BOTS`, by game id."""

from shared._old_names import forwarding as _forwarding

_forwarding.install()

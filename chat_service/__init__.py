"""The chat service delivers chat, limits its rate and keeps the recent public messages."""

from shared._old_names import forwarding as _forwarding

_forwarding.install()

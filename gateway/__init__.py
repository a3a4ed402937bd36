"""The gateway holds the clients' sockets, enforces limits and routes commands to the services."""

from shared._old_names import forwarding as _forwarding

_forwarding.install()

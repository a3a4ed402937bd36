"""What the services have in common: messages, the stream runtime, settings, logs and metrics."""

from shared._old_names import forwarding as _forwarding

_forwarding.install()

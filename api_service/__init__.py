"""Three jobs over one `storage`: `recording` results, in-game `answers` about them, and `http`."""

from shared._old_names import forwarding as _forwarding

_forwarding.install()

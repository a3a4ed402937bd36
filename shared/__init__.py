"""This package holds what the services have in common.

`streams` is the runtime on which every service runs. `realms` declares each protocol, and
`tournaments` holds the stored form of a tournament. Each other package says what it is for.
"""

from shared._old_names import forwarding as _forwarding

_forwarding.install()

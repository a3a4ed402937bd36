"""This package holds the command line, and the supervisor that runs `parlour serve`."""

import gc

from shared._old_names import forwarding as _forwarding

# Imports and messages create many objects and almost no cycles, so the garbage collector may run
# seldom. This is set before the large imports, so that they are faster too.
gc.set_threshold(50_000, 20, 20)
_forwarding.install()

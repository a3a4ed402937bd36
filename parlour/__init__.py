"""The command line, and the supervisor behind `parlour serve`."""

import gc

from shared._old_names import forwarding as _forwarding

# Imports and messages make many objects and hardly any cycles, so collect seldom. This comes
# before the large imports, so that they gain from it too.
gc.set_threshold(50_000, 20, 20)
_forwarding.install()

"""The command line, and the supervisor behind `parlour serve`."""

import gc

# Imports and messages make many objects and hardly any cycles, so collect seldom. This comes
# before all other imports, so that they gain from it too.
gc.set_threshold(50_000, 20, 20)

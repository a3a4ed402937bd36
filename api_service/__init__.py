"""Three jobs over one `storage`: `recording` results, in-game `answers` about them, and `http`."""

from shared import moved

moved.install()

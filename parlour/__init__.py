"""The command line, and the supervisor behind `parlour serve`."""

"""These modules define the settings, and load them from flags, variables and a file."""

"""These modules describe bots and other people's programs, and run such programs."""

"""These modules define the messages that belong to no single realm."""

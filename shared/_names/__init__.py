"""These modules compare players' names, and find a name in text."""

"""These modules read the files and folders that users write."""

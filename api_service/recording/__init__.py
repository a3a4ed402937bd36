"""Writes to SQL what the other services have finished with, and keeps it in order."""

"""Tournaments as HTTP shows them: finding, describing, exporting and archiving."""

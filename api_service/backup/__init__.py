"""Copies of the SQL database that restore into SQLite and PostgreSQL alike."""

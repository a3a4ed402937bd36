"""This package makes backups of the SQL database, and restores them to SQLite or PostgreSQL."""

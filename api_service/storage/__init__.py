"""This package holds all SQL code: the tables, their migrations, and the reads and writes."""

"""The lobby runs tournaments, and the API shows them. This package holds what both need."""

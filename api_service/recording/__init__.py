"""This package writes finished matches and tournaments to SQL, and maintains the database."""

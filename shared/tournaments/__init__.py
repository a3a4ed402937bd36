"""What the lobby, which runs tournaments, and the API, which shows them, both know."""

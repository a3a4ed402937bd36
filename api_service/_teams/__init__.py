"""This package copies the teams from SQL to Redis, and reads the teams' traffic from Redis."""

"""The rules, a package per game. Nothing here reads a socket, a clock or global randomness."""

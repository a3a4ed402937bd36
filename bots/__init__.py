"""Players that use the real TCP protocols. Every package here offers `BOTS`, by game id."""

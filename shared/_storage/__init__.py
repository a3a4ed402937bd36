"""These modules define the stored forms of matches and lobbies, and turn them into bytes."""

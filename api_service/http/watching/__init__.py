"""Shows matches to spectators: live as they are pushed, and afterwards as replays."""

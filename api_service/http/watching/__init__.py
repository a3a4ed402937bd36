"""This package shows matches to spectators: live while they run, and afterwards as replays."""

"""Every package here is one realm's policy, offered as `LOBBY`."""

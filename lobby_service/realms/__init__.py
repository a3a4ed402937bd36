"""Each package here holds the lobby of one realm (one protocol), and exports it as `LOBBY`."""

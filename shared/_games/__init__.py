"""These modules know which games there are, and at which levels their bots can play."""

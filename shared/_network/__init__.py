"""These modules open sockets, and serve the health port that every service has."""

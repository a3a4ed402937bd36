"""Holds the clients' sockets, enforces the limits, and routes commands to the services."""

"""This package lets people play in a browser: it checks and serves their WebSockets."""

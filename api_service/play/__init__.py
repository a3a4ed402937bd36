"""Playing in the browser: the WebSocket, who may open it, and the bots that it is given."""

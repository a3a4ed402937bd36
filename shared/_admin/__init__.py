"""These modules hold the admin's token, and the requests that the admin can send to a lobby."""

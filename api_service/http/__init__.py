"""This package serves HTTP. `routes` has the endpoints, and the other modules support them."""

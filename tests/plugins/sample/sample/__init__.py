"""A game with moves as text and a board of its own, and another that brings its protocol."""

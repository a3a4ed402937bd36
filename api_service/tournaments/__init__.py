"""This package finds, describes and exports tournaments for the HTTP routes."""

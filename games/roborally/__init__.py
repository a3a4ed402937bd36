"""This package holds the rules of RoboRally."""

from games.roborally.rules import RoboRally

RULES = RoboRally()

"""This package has the built-in bot for RoboRally."""

from bots.roborally.player import play

BOTS = {"roborally": play}

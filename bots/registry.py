"""This module collects the built-in bots of all games, including those of plug-ins."""

from bots.client import Bot
from shared._plugins.discovery import collect

BOTS: dict[str, Bot] = {
    game: bot for offered in collect("bots", "BOTS").values() for game, bot in offered.items()
}

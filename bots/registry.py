from bots.client import Bot
from shared.plugins import collect

BOTS: dict[str, Bot] = {
    game: bot for offered in collect("bots", "BOTS").values() for game, bot in offered.items()
}

"""This module picks a move in a game of two players, as well as the bot's level says."""

import contextlib
import random
from collections.abc import AsyncIterator

from bots.client import BotOptions
from bots.hanze import search, tactics
from bots.hanze._search_pool import shared_search_pool
from games.duel import DuelRules
from games.mirror import Mirror
from games.registry import GAMES
from shared._games.levels import RANDOM, STRONG


class Chooser:
    def __init__(self, level: str, chance: random.Random) -> None:
        self._level = level
        self._chance = chance
        self.search_pool = shared_search_pool()

    async def move(self, mirror: Mirror) -> str:
        rules = mirror.rules
        if self._level == STRONG and isinstance(rules, DuelRules):
            cell = await self._strong(rules, *mirror.sides())
            if cell is not None:
                return str(rules.move_of(cell))
        if self._level != RANDOM:
            if (own := rules.suggest(mirror.state, self._chance)) is not None:
                return own
            if isinstance(rules, DuelRules):
                return str(rules.move_of(tactics.choose(rules, *mirror.sides(), self._chance)))
        return self._chance.choice(mirror.legal_moves()).text

    async def _strong(self, rules: DuelRules, mine: int, theirs: int) -> int | None:
        if search.is_small(rules):
            return search.perfect_move(rules, mine, theirs, self._chance)
        return await self.search_pool.best_move(
            rules.id, mine, theirs, self._chance.getrandbits(32)
        )


@contextlib.asynccontextmanager
async def chooser_for(options: BotOptions) -> AsyncIterator[Chooser]:
    level, rules = options.level(), GAMES[options.game]
    chooser = Chooser(level, options.chance())
    # Every bot uses the pool, because it accepts challenges to any game.
    async with chooser.search_pool.in_use():
        if level == STRONG and isinstance(rules, DuelRules) and not search.is_small(rules):
            await chooser.search_pool.warm_up()
        yield chooser

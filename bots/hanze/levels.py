"""How each level picks a move in a duel."""

import contextlib
import random
from collections.abc import AsyncIterator

from bots.client import Orders
from bots.hanze import search, tactics
from bots.hanze.thinkers import shared_thinkers
from games.duel import DuelRules
from games.mirror import Mirror
from games.registry import GAMES
from shared.levels import RANDOM, STRONG


class Chooser:
    def __init__(self, level: str, chance: random.Random) -> None:
        self._level = level
        self._chance = chance
        self.thinkers = shared_thinkers()

    async def move(self, mirror: Mirror) -> str:
        if self._level == RANDOM:
            return self._chance.choice(mirror.legal_moves()).text
        rules, sides = mirror.rules, mirror.sides()
        cell = await self._strong(rules, *sides) if self._level == STRONG else None
        return str(tactics.choose(rules, *sides, self._chance) if cell is None else cell)

    async def _strong(self, rules: DuelRules, mine: int, theirs: int) -> int | None:
        if search.is_small(rules):
            return search.perfect_move(rules, mine, theirs, self._chance)
        return await self.thinkers.best_move(rules.id, mine, theirs, self._chance.getrandbits(32))


@contextlib.asynccontextmanager
async def chooser_for(orders: Orders) -> AsyncIterator[Chooser]:
    level, rules = orders.level(), GAMES[orders.game]
    assert isinstance(rules, DuelRules)
    chooser = Chooser(level, orders.chance())
    async with chooser.thinkers.hired():  # whatever its game: it accepts challenges to any
        if level == STRONG and not search.is_small(rules):
            await chooser.thinkers.warm_up()
        yield chooser

"""This module lets a RoboRally bot join or create a game, and wait until it starts."""

import asyncio
import contextlib
import random
from itertools import count
from math import ceil

from bots.client import BotOptions
from bots.roborally.session import NOT_ALLOWED, Seated, Session
from games.roborally.scenario import MAX_PLAYERS
from shared.errors import SetupError

# Bots create games whose names start with this, and join such games without being told to.
_PREFIX = "bots-"
_WAIT_FOR_PLAYER_S = 2.0  # The bot that may start the game waits this long for one more player.
_WAIT_WHEN_ALONE_S = 6.0
_MAX_SCENARIOS_READ = 50


class Seating:
    def __init__(self, session: Session, options: BotOptions, chance: random.Random) -> None:
        self._session = session
        self._options = options
        self._chance = chance
        # This holds the highest number of players for each scenario.
        self._sizes: dict[str, int] = {}
        # A bot that was started alone does not know how many others there are.
        tables = ceil(options.count / MAX_PLAYERS)
        self._wanted = ceil(options.count / tables) if options.count > 1 else MAX_PLAYERS

    async def until_started(self) -> None:
        size = None
        with contextlib.suppress(Seated):
            while size is None and (self._options.table or not self._options.wait):
                size = await self._join_or_create()
        await self._wait_at_table(min(self._wanted, size or MAX_PLAYERS))

    async def _join_or_create(self) -> int | None:
        """Join or create a game, and return its number of seats. Return None to try again."""
        ask, table = self._session.ask, self._options.table
        _, *games = await ask("LIST_GAMES", "GAMES")
        for game in games:
            if game == table if table else game.startswith(_PREFIX):
                _, *facts = await ask(f"GET_GAME | {game}", "GAME", "GAME_NOT_FOUND")
                if facts[3:4] == ["false"] and int(facts[1]) < int(facts[2]):
                    joining = ("PLAYER_JOINED", "JOINING_FAILED", "GAME_NOT_FOUND")
                    answer, *_ = await ask(f"JOIN_GAME | {game}", *joining)
                    return int(facts[2]) if answer == joining[0] else None
        if self._options.wait or (table and table in games):
            await asyncio.sleep(0.5)
            return None
        # All bots that find no game choose the same name, so one creates it and the rest join.
        name = table or next(new for n in count(1) if (new := f"{_PREFIX}{n}") not in games)
        scenario = await self._choose_scenario()
        creating = ("PLAYER_JOINED", "NAME_ALREADY_IN_USE", "INCORRECT_NUMBER_OF_PARAMETERS")
        answer, *_ = await ask(f"CREATE_GAME | {scenario} | {name}", *creating)
        if answer == creating[2]:
            raise SetupError(f"The server refused the game name {name!r}.")
        if answer == creating[0]:
            return self._sizes[scenario]
        await asyncio.sleep(1 if answer == NOT_ALLOWED else 0.1)
        return None

    async def _choose_scenario(self) -> str:
        if not self._sizes:
            _, *names = await self._session.ask("LIST_SCENARIOS", "SCENARIOS")
            for name in filter(None, names[:_MAX_SCENARIOS_READ]):
                facts = await self._session.ask(f"GET_SCENARIO | {name}", "SCENARIO")
                self._sizes[name] = int(facts[7])
        if not self._sizes:
            raise SetupError("The server has no scenarios.")
        needed = min(self._wanted, max(self._sizes.values()))
        return self._chance.choice([name for name, size in self._sizes.items() if size >= needed])

    async def _wait_at_table(self, wanted: int) -> None:
        """Wait until the game starts.

        If the bot is the game master, it starts the game when `wanted` players have joined, or when
        no more seem to come.
        """
        session, is_master, players = self._session, False, 1
        while True:
            timeout_s = _WAIT_FOR_PLAYER_S if players > 1 else _WAIT_WHEN_ALONE_S
            starting = False
            try:
                async with asyncio.timeout(timeout_s if is_master else None):
                    fields = await self._next_at_table()
            except TimeoutError:
                fields, starting = [], True
            match fields:
                case ["GAME_STARTED", *_]:
                    return
                case ["GAME_MASTER_STATUS_GRANTED", name]:
                    is_master = name == session.name
                case ["PLAYER_JOINED", name] if name != session.name:
                    players += 1
                    starting = is_master and players == wanted
                case ["PLAYER_LEFT", _]:
                    players = max(1, players - 1)
            if starting:
                session.send("START_GAME")

    async def _next_at_table(self) -> list[str]:
        news = ("GAME_STARTED", "GAME_MASTER_STATUS_GRANTED", "PLAYER_JOINED", "PLAYER_LEFT")
        while (fields := await self._session.hear())[0] not in news:
            pass
        return fields

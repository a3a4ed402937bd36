"""This module is the Catan bot's client, which speaks all four dialects of the protocol."""

import asyncio
import contextlib
import json
import random
from collections.abc import Callable

from bots.catan._seating_queue import seating_queue_for
from bots.catan.knowledge import Knowledge
from bots.catan.random_tactics import RandomTactics
from bots.catan.requests import request
from bots.catan.tactics import Tactics
from bots.client import BotOptions, Wire, connect
from games.catan import RULES, actions
from games.catan.state import COLOURS
from shared._games.levels import RANDOM
from shared.errors import SetupError
from shared.realms.catan import words
from shared.realms.catan.dialects import DIALECTS, Json, with_plain_keys

_WAIT_FOR_FOURTH_S = 3
_WAIT_FOR_ANSWERS_S = 5
_RETRY_S = 1
_ANSWERS = ("OK", "Fehler", "Serverantwort")


async def play(options: BotOptions) -> None:
    if options.dialect and options.dialect not in DIALECTS:
        raise SetupError(f"Catan has no dialect {options.dialect!r}; see {', '.join(DIALECTS)}.")
    tactics = RandomTactics if options.level() == RANDOM else Tactics
    queue, chance, played = seating_queue_for(options), options.chance(), 0
    while options.wants_more(played):
        async with contextlib.AsyncExitStack() as stack:
            async with contextlib.nullcontext() if options.wait else queue.until_game_starts():
                visit = Visit(await stack.enter_async_context(connect(options)), options)
                await visit.join()
            await visit.play(chance, tactics)
        played += 1


class Visit:
    """A visit is one connection and one game, because the server closes after each game."""

    def __init__(self, wire: Wire, options: BotOptions) -> None:
        self._wire = wire
        self._options = options
        self._dialect = DIALECTS[options.dialect or "0.3"]
        self._known = Knowledge(self._dialect)

    async def join(self) -> None:
        known, options = self._known, self._options
        if json.loads(await self._wire.line())["Hallo"]["Protokoll"] != self._dialect.protocol:
            raise SetupError(f"Port {options.port} speaks another dialect; give --dialect.")
        self._send("Hallo", {"Version": "Parlour (KI)"})
        await self._read_until(lambda: known.id in known.players)
        await self._choose_colour()
        # Three ready players start at once, so the third waits a moment for a fourth.
        if len(known.players) == RULES.seats[0] and options.count not in (3, 6, 9):
            await self._read_until(lambda: len(known.players) > RULES.seats[0], _WAIT_FOR_FOURTH_S)
        while not (options.wait or known.has_started or await self._ask("Spiel starten", {})):
            await asyncio.sleep(_RETRY_S)
            await self._choose_colour()
        await self._read_until(lambda: known.has_started)

    async def play(self, chance: random.Random, kind: type[Tactics] = Tactics) -> None:
        known, tactics = self._known, kind(self._known, chance)
        while not known.is_over:
            if (action := tactics.choose()) is None:
                await self._read_message()
                continue
            await self._options.think()
            accepted = await self._ask(*request(action, self._dialect))
            tactics.note_answer(action, accepted=accepted)
            if isinstance(action, actions.MakeOffer):
                await self._read_until(self._all_have_answered, _WAIT_FOR_ANSWERS_S)

    async def _choose_colour(self) -> None:
        """Choose a free colour. Each id tries another one first, so bots never race for one."""
        known = self._known
        taken = {rival.colour for rival in known.rivals}
        first = (known.id - 1) % len(COLOURS)
        colour = next(c for c in COLOURS[first:] + COLOURS[:first] if c not in taken)
        if not await self._ask(
            "Spieler", {"Name": self._options.name, "Farbe": words.COLOURS[colour]}
        ):
            raise SetupError(f"The server refused the name {self._options.name!r}.")

    def _all_have_answered(self) -> bool:
        rivals = len(self._known.rivals)
        return all(len(offer.answers) >= rivals for offer in self._known.offers.values())

    def _send(self, kind: str, body: Json) -> None:
        self._wire.send(self._dialect.line(kind, body).decode(), end="")

    async def _ask(self, kind: str, body: Json) -> bool:
        """Send a request, and return whether the server accepted it.

        The server sends its answer after all the other messages that the request causes.
        """
        self._send(kind, body)
        while (accepted := await self._read_message()) is None and not self._known.is_over:
            pass
        return accepted is not False

    async def _read_until(self, enough: Callable[[], bool], timeout_s: float | None = None) -> None:
        """Read messages until `enough` returns true, the game is over or the time is up."""
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(timeout_s):
                while not (enough() or self._known.is_over):
                    await self._read_message()

    async def _read_message(self) -> bool | None:
        """Read one message. If it answers a request, return whether that was accepted."""
        [(kind, body)] = with_plain_keys(json.loads(await self._wire.line())).items()
        if kind in _ANSWERS:
            return "OK" in (kind, body)
        self._known.hear(kind, with_plain_keys(body))
        return None

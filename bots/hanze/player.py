"""A Hanze client that subscribes, accepts challenges and plays every game of the realm."""

import asyncio
import re
from itertools import count

from bots.client import Orders, Wire, connect
from bots.hanze.levels import Chooser, chooser_for
from games.duel import TwoPlayerRules
from games.mirror import Mirror
from games.registry import GAMES
from shared.errors import SetupError

_FIELD = re.compile(r'(\w+): "([^"]*)"')
_BY_TITLE = {rules.title: rules for rules in GAMES.values() if isinstance(rules, TwoPlayerRules)}


async def play(orders: Orders) -> None:
    async with chooser_for(orders) as chooser, connect(orders) as wire:
        await _log_in(wire, orders.name)
        played = 0
        while orders.wants_more(played):
            try:
                async with asyncio.timeout(orders.patience_s):
                    match = await _find_match(wire, orders)
            except TimeoutError:
                if orders.patience_s is None:  # it is the connection that has timed out
                    raise
                return
            await _play_match(wire, orders, chooser, match)
            played += 1


async def _log_in(wire: Wire, wanted: str) -> None:
    await wire.line()
    await wire.line()
    for attempt in count(1):
        name = wanted if attempt == 1 else f"{wanted}x{attempt}"
        wire.send(f"login {name}")
        answer = await wire.line()
        if answer == "OK":
            break
        if "duplicate" not in answer.lower():
            raise SetupError(f"The server refused the name {name!r}: {answer}.")


async def _find_match(wire: Wire, orders: Orders) -> dict[str, str]:
    subscribe = f"subscribe {GAMES[orders.game].title}"
    if not orders.wait:
        wire.send(subscribe)
    while not (line := await wire.line()).startswith("SVR GAME MATCH"):
        if line.startswith("SVR GAME CHALLENGE {"):
            wire.send(f"challenge accept {dict(_FIELD.findall(line))['CHALLENGENUMBER']}")
        elif line.startswith(("ERR Server", "ERR Subscribing")) and not orders.wait:
            await asyncio.sleep(1)
            wire.send(subscribe)
    return dict(_FIELD.findall(line))


async def _play_match(wire: Wire, orders: Orders, chooser: Chooser, match: dict[str, str]) -> None:
    mirror = Mirror(_BY_TITLE[match["GAMETYPE"]])
    while True:
        line = await wire.line()
        fields = dict(_FIELD.findall(line))
        if line.startswith("SVR GAME YOURTURN"):
            await orders.think()
            wire.send(f"move {await chooser.move(mirror)}")
        elif line.startswith("SVR GAME MOVE") and not fields["DETAILS"]:
            mirror.play(fields["MOVE"])
        elif line.startswith(("SVR GAME WIN", "SVR GAME LOSS", "SVR GAME DRAW")):
            return

"""A Hanze client that subscribes, accepts challenges and plays both games."""

import asyncio
import re
from itertools import count

from bots.client import Orders, Wire, connect
from bots.hanze.tactics import choose
from games.duel import DuelRules
from games.registry import GAMES
from shared.errors import SetupError

_FIELD = re.compile(r'(\w+): "([^"]*)"')
_BY_TITLE = {rules.title: rules for rules in GAMES.values() if isinstance(rules, DuelRules)}


async def play(orders: Orders) -> None:
    async with connect(orders) as wire:
        name = await _log_in(wire, orders.name)
        played = 0
        while orders.wants_more(played):
            await _play_match(wire, orders, name, await _find_match(wire, orders))
            played += 1


async def _log_in(wire: Wire, wanted: str) -> str:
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
    return name


async def _find_match(wire: Wire, orders: Orders) -> dict[str, str]:
    subscribe = f"subscribe {GAMES[orders.game].title}"
    if not orders.wait:
        wire.send(subscribe)
    while not (line := await wire.line()).startswith("SVR GAME MATCH"):
        if line.startswith("SVR GAME CHALLENGE {"):
            wire.send(f"challenge accept {dict(_FIELD.findall(line))['CHALLENGENUMBER']}")
        elif line.startswith(("ERR Server", "ERR Subscribing")):
            await asyncio.sleep(1)
            wire.send(subscribe)
    return dict(_FIELD.findall(line))


async def _play_match(wire: Wire, orders: Orders, name: str, match: dict[str, str]) -> None:
    rules, chance = _BY_TITLE[match["GAMETYPE"]], orders.chance()
    mine, theirs = rules.opening if match["PLAYERTOMOVE"] == name else rules.opening[::-1]
    while True:
        line = await wire.line()
        fields = dict(_FIELD.findall(line))
        if line.startswith("SVR GAME YOURTURN"):
            await orders.think()
            wire.send(f"move {choose(rules, mine, theirs, chance)}")
        elif line.startswith("SVR GAME MOVE") and not fields["DETAILS"]:
            cell = int(fields["MOVE"])
            if fields["PLAYER"] == name:
                mine, theirs = rules.placed(mine, theirs, cell) or (mine, theirs)
            else:
                theirs, mine = rules.placed(theirs, mine, cell) or (theirs, mine)
        elif line.startswith(("SVR GAME WIN", "SVR GAME LOSS", "SVR GAME DRAW")):
            return

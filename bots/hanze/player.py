"""This module is the Hanze bot's client.

It subscribes to a game, accepts challenges, and can play every game of the protocol.
"""

import asyncio
import re
from itertools import count

from bots.client import BotOptions, Wire, connect
from bots.hanze.levels import Chooser, chooser_for
from games.duel import TwoPlayerRules
from games.mirror import Mirror
from games.registry import GAMES
from shared.errors import SetupError

_FIELD = re.compile(r'(\w+): "([^"]*)"')
_BY_TITLE = {rules.title: rules for rules in GAMES.values() if isinstance(rules, TwoPlayerRules)}


async def play(options: BotOptions) -> None:
    async with chooser_for(options) as chooser, connect(options) as wire:
        await _log_in(wire, options.name)
        played = 0
        while options.wants_more(played):
            try:
                async with asyncio.timeout(options.idle_timeout_s):
                    match = await _find_match(wire, options)
            except TimeoutError:
                if options.idle_timeout_s is None:  # The connection itself has timed out.
                    raise
                return
            await _play_match(wire, options, chooser, match)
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


async def _find_match(wire: Wire, options: BotOptions) -> dict[str, str]:
    subscribe = f"subscribe {GAMES[options.game].title}"
    if not options.wait:
        wire.send(subscribe)
    while not (line := await wire.line()).startswith("SVR GAME MATCH"):
        if line.startswith("SVR GAME CHALLENGE {"):
            wire.send(f"challenge accept {dict(_FIELD.findall(line))['CHALLENGENUMBER']}")
        elif line.startswith(("ERR Server", "ERR Subscribing")) and not options.wait:
            await asyncio.sleep(1)
            wire.send(subscribe)
    return dict(_FIELD.findall(line))


async def _play_match(
    wire: Wire, options: BotOptions, chooser: Chooser, match: dict[str, str]
) -> None:
    mirror = Mirror(_BY_TITLE[match["GAMETYPE"]])
    while True:
        line = await wire.line()
        fields = dict(_FIELD.findall(line))
        if line.startswith("SVR GAME YOURTURN"):
            await options.think()
            wire.send(f"move {await chooser.move(mirror)}")
        elif line.startswith("SVR GAME MOVE") and not fields["DETAILS"]:
            mirror.play(fields["MOVE"])
        elif line.startswith(("SVR GAME WIN", "SVR GAME LOSS", "SVR GAME DRAW")):
            return

"""Each service reports which games it has, so that no service gets a match that it cannot play."""

import asyncio
import contextlib
import json
import secrets
from collections.abc import AsyncIterator

from games.registry import GAMES
from shared._games import catalogue
from shared._monitoring.logs import log
from shared._process.waiting import Attempts, cancel
from shared._settings.models import Settings
from shared._storage.packing import Unpacker, pack
from shared.errors import SetupError
from shared.streams.layout import _INSTALLED_GAMES, GAME_FACTS
from shared.streams.link import LINK_ERRORS, Link, keep_trying, linked, require_redis
from shared.streams.scripts import DESPITE_FULL_MEMORY

_EVERY_S = 2
# A service that has not reported for this long is no longer counted.
_EXPIRY_S = 6
_unpack_facts = Unpacker(catalogue.GameFacts)


@contextlib.asynccontextmanager
async def reporting_installed_games(service: str, settings: Settings) -> AsyncIterator[None]:
    """Keep reporting this service's games while the block runs.

    Raise `SetupError` at the start if a running service has a game that this one lacks.
    """
    await require_redis(settings)
    entry = json.dumps([service, secrets.token_hex(6), _own_games()])
    with contextlib.suppress(*LINK_ERRORS):  # The service itself deals with an outage.
        async with linked(settings) as link:
            await _compare(link, service)
            catalogue.remember(map(_unpack_facts, await link.call("HVALS", GAME_FACTS)))
            await _report(link, entry)

    async def keep_reporting() -> None:
        with contextlib.suppress(*LINK_ERRORS):
            async with linked(settings) as link:
                while True:
                    await asyncio.sleep(_EVERY_S)
                    await _report(link, entry)
        await asyncio.sleep(_EVERY_S)

    reporting = asyncio.create_task(keep_trying(keep_reporting))
    try:
        yield
    finally:
        await cancel(reporting)
        with contextlib.suppress(*LINK_ERRORS):
            async with asyncio.timeout(1), linked(settings) as link:
                await link.call("ZREM", _INSTALLED_GAMES, entry)


def _own_games() -> list[str]:
    return [f"{rules.id} (number {rules.number})" for rules in GAMES.values()]


async def _now_s(link: Link) -> int:
    return int((await link.call("TIME"))[0])


async def _report(link: Link, entry: str) -> None:
    now_s = await _now_s(link)
    if await link.call(
        *DESPITE_FULL_MEMORY, "ZADD", _INSTALLED_GAMES, now_s, entry
    ):  # The entry was not there: we have just started, or Redis has lost its data.
        note_facts = (*DESPITE_FULL_MEMORY, "HSET", GAME_FACTS)
        await link.pipeline(
            ("ZREMRANGEBYSCORE", _INSTALLED_GAMES, "-inf", now_s - 3600),
            *(
                (*note_facts, rules.number, pack(catalogue.facts_of(rules.id)))
                for rules in GAMES.values()
            ),
        )


async def _compare(link: Link, service: str) -> None:
    own = _own_games()
    # A service that was killed stays on the list until its last report has expired.
    async for _ in Attempts(_EXPIRY_S + 1, pause_s=0.5):
        reports = await link.call(
            "ZRANGEBYSCORE", _INSTALLED_GAMES, await _now_s(link) - _EXPIRY_S, "+inf"
        )
        others = [(name, games) for name, _, games in map(json.loads, reports)]
        lacking = [(game, name) for name, games in others for game in games if game not in own]
        if not lacking:
            break
    else:
        game, other = lacking[0]
        raise SetupError(
            f"The {service} service lacks the game {game}, which the running {other} service has; "
            "install its plug-in here too, or stop every service before removing it."
        )
    for game in own:
        if names := sorted({name for name, games in others if game not in games}):
            log.warning(
                f"The game {game} is missing from running services ({', '.join(names)}); "
                "install its plug-in there too and restart them before anyone plays it."
            )

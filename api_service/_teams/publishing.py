"""This module copies the teams from SQL to Redis, where the gateways and the lobbies get them.

The admin's routes do that right after a change. Every API process also checks every few seconds
that Redis has what SQL has, because Redis can lose its data and a backup can be restored.
"""

import asyncio
import contextlib
import hashlib

from api_service.context import Backends
from api_service.storage import _teams as stored_teams
from api_service.storage.database import _SQL_OUTAGE_ERRORS
from shared._messages.common import Command
from shared._messages.teams import SetTeams, Team
from shared._monitoring.logs import log
from shared._process.waiting import Attempts
from shared._storage.packing import Unpacker, pack
from shared._teams.directory import DIRECTORY_STREAM, TeamDirectory, acknowledgement_key
from shared.realms import REALMS
from shared.streams.layout import GATEWAYS, stream
from shared.streams.link import LINK_ERRORS, Words, linked

_CHECK_EVERY_S = 2
_GATEWAY_TIMEOUT_S = 3
_READ_DIGEST: Words = ("XREVRANGE", DIRECTORY_STREAM, "+", "-", "COUNT", 1)
_unpack = Unpacker(SetTeams)

# KEYS are the directory's stream and then the lobbies' streams. ARGV is the digest that the caller
# saw before it read SQL, the new digest, the directory, and the command for the lobbies. The script
# returns 0 if another process has published meanwhile, because ours may then be the older list.
# Each lobby gets the list before any login that a gateway has split with it.
_PUBLISH = """#!lua flags=allow-oom
local last = redis.call('XREVRANGE', KEYS[1], '+', '-', 'COUNT', 1)[1]
if (last and last[2][2] or '') ~= ARGV[1] then return 0 end
for i = 2, #KEYS do redis.call('XADD', KEYS[i], '*', 'm', ARGV[4]) end
redis.call('XADD', KEYS[1], 'MAXLEN', 1, '*', 'v', ARGV[2], 'm', ARGV[3])
return 1
"""


async def publish(backends: Backends) -> bytes:
    """Make Redis have the teams that SQL has, and return their digest."""
    while True:
        (entries,) = await backends.reader.pipeline([_READ_DIGEST])
        seen = entries[0][1][1] if entries else b""
        message = await asyncio.to_thread(_read_teams, backends)
        # The digest covers the realms, so that the lobby of a newly installed one gets the list.
        packed, realms = pack(message), " ".join(sorted(REALMS)).encode()
        digest = hashlib.sha256(packed + realms).hexdigest()[:32].encode()
        if digest == seen:
            return digest
        # A lobby that has never had a list need not be told that the list is empty.
        lobbies = [stream("lobby", realm) for realm in REALMS if seen or message.teams]
        keys = (DIRECTORY_STREAM, *lobbies)
        values = (seen, digest, packed, pack([Command(0, message)]))
        async with linked(backends.settings) as link:
            if (await link.confirm(("EVAL", _PUBLISH, len(keys), *keys, *values)))[0]:
                return digest


async def publish_and_wait(backends: Backends) -> bool:
    """Publish a change. Return true once every gateway has it, or false if one lacks it."""
    with contextlib.suppress(*LINK_ERRORS, *_SQL_OUTAGE_ERRORS):
        async for _ in Attempts(_GATEWAY_TIMEOUT_S, pause_s=0.02):
            # The admin may change the teams again meanwhile, and gateways load only the latest.
            digest = await publish(backends)
            (gateways,) = await backends.reader.pipeline([("HKEYS", GATEWAYS)])
            reads: list[Words] = [("GET", acknowledgement_key(int(id_))) for id_ in gateways]
            if all(loaded == digest for loaded in await backends.reader.pipeline(reads)):
                return True
    return False


async def published_teams(backends: Backends) -> TeamDirectory:
    """Return the teams as the gateways know them. This works while SQL is down."""
    (entries,) = await backends.reader.pipeline([_READ_DIGEST])
    return TeamDirectory(_unpack(entries[0][1][3]).teams if entries else ())


async def try_publishing(backends: Backends) -> None:
    try:
        with contextlib.suppress(*LINK_ERRORS, *_SQL_OUTAGE_ERRORS):
            await publish(backends)
    except Exception:
        log.exception("the teams could not be copied to Redis; this will be tried again")


async def keep_publishing(backends: Backends) -> None:
    while True:
        await asyncio.sleep(_CHECK_EVERY_S)
        await try_publishing(backends)


def _read_teams(backends: Backends) -> SetTeams:
    with backends.engine.connect() as connection:
        return SetTeams([Team(team.name, team.key_hash) for team in stored_teams.every(connection)])

"""This module checks that Redis is set up so that it loses nothing."""

import asyncio
import re
from collections.abc import Iterator
from typing import Any

from redis.exceptions import ResponseError

from parlour import _redis_repair as redis_repair
from parlour import embedded_redis
from parlour.checks import Finding
from shared._settings.models import Settings
from shared.errors import SetupError
from shared.streams import sentinels
from shared.streams.layout import META
from shared.streams.link import LINK_ERRORS, Word, connect, require_layout, unreachable
from shared.streams.sentinel_url import FORM, shown

_SCRIPT = "#!lua flags=no-writes\nreturn 1"  # Script flags need Redis 7.0 or later.
_FULL = 0.9


def check_embedded_redis(settings: Settings, *, is_running: bool) -> Iterator[Finding]:
    folder = settings.data_dir.expanduser() / "redis"
    try:
        server = embedded_redis.find_server()
        torn = None if is_running else redis_repair.find_damage(server, folder)
    except SetupError as error:
        yield Finding("fatal", "Redis", str(error))
        return
    socket = (folder / "redis.sock").resolve()
    if torn:
        yield Finding(
            "note", "Redis", f"{torn.file} has a torn end, which the next start cuts off."
        )
    elif is_running and socket.exists():
        own = settings.model_copy(update={"redis_url": embedded_redis.url_of(socket)})
        yield from asyncio.run(check_redis(own))
    else:
        yield Finding("ok", "Redis", f"The embedded one keeps its data in {folder}.")


async def check_redis(settings: Settings) -> list[Finding]:
    try:
        facts = dict(re.findall(r"^(\w+):(.*)\r", await _ask(settings, "INFO") or "", re.MULTILINE))
        if "sentinel_masters" in facts:
            raise SetupError(f"PARLOUR_REDIS_URL names a Sentinel; the form for that is {FORM}.")
        if await _ask(settings, "EVAL", _SCRIPT, 0) is None or facts.get("cluster_enabled") == "1":
            needs = "use 7.0 or later, not a cluster, with a user who may run scripts"
            raise SetupError(f"This Redis cannot run Parlour's scripts; {needs}.")
        await _require_waiting(settings)
        stored = await _ask(settings, "HMGET", META, "format", "game_partitions")
        if stored and all(stored):
            require_layout(stored, settings.streams.game_partitions)
        fsync = await _ask(settings, "CONFIG", "GET", "appendfsync") or [b""]
    except LINK_ERRORS as error:
        return [Finding("fatal", "Redis", str(unreachable(settings, error)))]
    except SetupError as error:
        return [Finding("fatal", "Redis", str(error))]
    if not facts:
        unknown = "so its durability and memory are not checked; allow it with +info"
        faults = [f"Redis refuses INFO, {unknown}."]
    else:
        facts["appendfsync"] = fsync[-1].decode()
        faults = [*_faults(facts), *_shortage(settings, facts)]
    if settings.has_sentinels:
        faults += await _sentinel_faults(settings)
    return [Finding("problem", "Redis", fault) for fault in faults] or [
        Finding("ok", "Redis", "It answers, has an append-only file and evicts nothing.")
    ]


def _faults(facts: dict[str, str]) -> Iterator[str]:
    if facts.get("role") == "slave":
        yield "Redis is a replica and takes no writes; name its primary in PARLOUR_REDIS_URL."
    # Parlour's keys do not expire, so the policies named volatile-* leave them alone.
    if (policy := facts.get("maxmemory_policy", "")).startswith("allkeys"):
        yield f"Redis may evict running matches ({policy}); set maxmemory-policy noeviction."
    if facts.get("aof_enabled") == "0":
        yield "Redis has no append-only file, so its restart aborts matches; set appendonly yes."
    elif facts["appendfsync"] == "everysec":
        yield "With appendfsync everysec a killed Redis can lose moves; set it to no or always."
    if facts.get("aof_last_write_status", "ok") != "ok":
        yield "Redis cannot write its append-only file; make room on its disk."
    if 0 < int(facts.get("maxmemory", 0)) * _FULL < int(facts.get("used_memory", 0)):
        yield "Redis's memory is nearly full, so no match starts; raise its maxmemory."


def _shortage(settings: Settings, facts: dict[str, str]) -> Iterator[str]:
    have = sum("state=online" in facts[key] for key in facts if re.fullmatch(r"slave\d+", key))
    if have < settings.replicas:
        yield (
            f"Too few replicas of Redis are online ({have}), so play waits; "
            f"start one, or lower streams.replicas from {settings.replicas}."
        )
    elif settings.has_sentinels and not settings.replicas:
        yield "With streams.replicas at 0 a failover can abort matches; leave it unset."


async def _require_waiting(settings: Settings) -> None:
    if not settings.replicas:
        return
    role = await _ask(settings, "ROLE")
    is_replica = role is not None and role[0] != b"master"  # A replica always refuses WAIT.
    if (settings.has_sentinels and role is None) or (
        not is_replica and await _ask(settings, "WAIT", 0, 1) is None
    ):
        raise SetupError("Redis refuses to tell of its replicas; allow that with +role +wait.")


async def _sentinel_faults(settings: Settings) -> list[str]:
    answers = await sentinels.watch_of(settings.redis_url, settings.replicas).hear_all()
    faults, known = [], 0
    for address, answer in answers.items():
        if isinstance(answer, sentinels.View):
            known = max(known, answer.sentinels)
        else:
            faults.append(
                f"The Sentinel at {shown(address)} names no primary ({answer.cause}); "
                "start it, or correct PARLOUR_REDIS_URL."
            )
    if known > len(answers):
        faults.append(
            f"PARLOUR_REDIS_URL lists {len(answers)} of {known} Sentinels, so a failover can go "
            "unnoticed; list them all, or have those that are gone forgotten with SENTINEL RESET."
        )
    return faults


async def _ask(settings: Settings, *words: Word) -> Any:
    """Send one command, and return None if Redis refuses it.

    A refusal closes the link, so each command gets a link of its own.
    """
    link = await connect(settings)
    try:
        reply = await link.call(*words)
    except ResponseError as error:
        # With these errors Redis refuses every command.
        if str(error).startswith(("NOAUTH", "LOADING", "BUSY")):
            raise
        return None
    finally:
        await link.close()
    return reply.decode(errors="replace") if isinstance(reply, bytes) else reply

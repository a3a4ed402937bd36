"""This module sends the admin's requests to the lobby or the bots service.

It then waits for the receipt, which is the record in which that service stores its answer. A
request is never sent a second time, so it cannot take effect twice.
"""

import contextlib
import secrets

from fastapi import HTTPException

from api_service.context import Backends, realm_named
from shared._admin.admin_requests import AdminRequest
from shared._messages.bot_requests import SummonBots
from shared._messages.common import Command, Message
from shared._process.waiting import Attempts
from shared._storage.packing import Unpacker, pack
from shared.streams._receipts import COLLECTION, Receipt
from shared.streams.layout import ONLY, collection_key, stream
from shared.streams.link import LINK_ERRORS, Words, linked
from shared.streams.scripts import DESPITE_FULL_MEMORY

_POLL_S = 0.02
# Three lease periods are long enough for another worker to take over from a dead one.
_TIMEOUT_IN_LEASES = 3
_MAX_TIMEOUT_S = 20
_HTTP_STATUS_OF_REFUSAL = {
    "not_found": 404,
    "conflict": 409,
    "too_many_bots": 409,
    "unavailable": 503,
}
_MEMORY_FULL_MESSAGE = "No new matches for now: Redis's memory is full."
_unpack = Unpacker(Receipt)


class InDoubt(ConnectionError):
    """The connection to Redis broke during a request, so it may or may not take effect."""


def request_id() -> str:
    return secrets.token_hex(12)


def require_served(backends: Backends, realm: str) -> None:
    title = realm_named(realm).title
    if not backends.settings.realm(realm).enabled:
        raise HTTPException(409, f"{title} is switched off.")


async def post(backends: Backends, key: str, body: Message) -> bytes:
    """Add a message to the Redis stream `key`, and return the id of the new entry."""
    add: Words = ("XADD", key, "*", "m", pack([Command(0, body)]))
    # Requests are written even when Redis's memory is full. The exception is a bot for a player in
    # a browser, because that bot could not start a match then.
    if not (isinstance(body, SummonBots) and body.guest):
        add = (*DESPITE_FULL_MEMORY, *add)
    async with linked(backends.settings) as link:
        # This raises an error while too few Redis replicas are up, so that nothing is written then.
        await link.confirm()
        try:
            (entry,) = await link.confirm(add)
        except LINK_ERRORS as error:
            if str(error).startswith("OOM "):
                raise HTTPException(
                    503, _MEMORY_FULL_MESSAGE, headers={"Retry-After": "2"}
                ) from None
            raise InDoubt from error
    return bytes(entry)


async def ask(backends: Backends, realm: str, request: AdminRequest) -> int:
    """Send a request to a realm's lobby, and return the value on its receipt.

    If the lobby refuses or does not answer, this raises `HTTPException`.
    """
    return await _ask(backends, "lobby", realm, request)


async def summon(backends: Backends, summons: SummonBots) -> None:
    """Ask the bots service to start bots, and wait until it has accepted the request."""
    await _ask(backends, "bots", ONLY, summons)


async def _ask(
    backends: Backends, service: str, partition: str, request: AdminRequest | SummonBots
) -> int:
    timeout_s = min(backends.settings.streams.lease_seconds * _TIMEOUT_IN_LEASES, _MAX_TIMEOUT_S)
    attempts, key = Attempts(timeout_s, _POLL_S), stream(service, partition)
    entry = await post(backends, key, request)
    read_receipt: Words = ("HGET", collection_key(service, partition, COLLECTION), request.id)
    blob = None
    async for _ in attempts:
        # Keep trying, because a Redis failover ends after a while.
        with contextlib.suppress(*LINK_ERRORS):
            (blob,) = await backends.reader.pipeline([read_receipt])
        if blob is not None:
            break
    if blob is None:
        try:
            # Delete the request. Otherwise the service would still carry it out later.
            async with linked(backends.settings) as link:
                _, blob = await link.confirm(("XDEL", key, entry), read_receipt)
        except LINK_ERRORS as error:
            raise InDoubt from error
    if blob is None:
        problem = f"The {service} service does not answer, so the request has been withdrawn."
        raise HTTPException(503, problem, headers={"Retry-After": "2"})
    receipt = _unpack(blob)
    if receipt.refusal:
        problem = f"{receipt.reason[:1].upper()}{receipt.reason[1:]}."
        raise HTTPException(_HTTP_STATUS_OF_REFUSAL.get(receipt.refusal, 422), problem)
    return receipt.value

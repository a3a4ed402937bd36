"""Sends the admin's requests to the lobby or the bots service, and waits for the receipts.

A request is written once and never again, so it cannot take effect twice.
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
_LEASES_OF_PATIENCE = 3  # long enough for another worker to take over
_MAX_PATIENCE_S = 20
_STATUS = {"not_found": 404, "conflict": 409, "too_many_bots": 409, "unavailable": 503}
_FULL = "No new matches for now: Redis's memory is full."
_unpack = Unpacker(Receipt)


class InDoubt(ConnectionError):
    """Redis went away with a request, which may or may not take effect."""


def request_id() -> str:
    return secrets.token_hex(12)


def require_served(stack: Backends, realm: str) -> None:
    title = realm_named(realm).title
    if not stack.settings.realm(realm).enabled:
        raise HTTPException(409, f"{title} is switched off.")


async def post(stack: Backends, key: str, body: Message) -> bytes:
    """Returns the id of the stream's new entry."""
    add: Words = ("XADD", key, "*", "m", pack([Command(0, body)]))
    if not (isinstance(body, SummonBots) and body.guest):  # whose bot would find no match
        add = (*DESPITE_FULL_MEMORY, *add)
    async with linked(stack.settings) as link:
        await link.confirm()  # in a pause nothing is written
        try:
            (entry,) = await link.confirm(add)
        except LINK_ERRORS as error:
            if str(error).startswith("OOM "):
                raise HTTPException(503, _FULL, headers={"Retry-After": "2"}) from None
            raise InDoubt from error
    return bytes(entry)


async def ask(stack: Backends, realm: str, request: AdminRequest) -> int:
    """The value on the lobby's receipt. A refusal or a silence is raised as an `HTTPException`."""
    return await _ask(stack, "lobby", realm, request)


async def summon(stack: Backends, summons: SummonBots) -> None:
    await _ask(stack, "bots", ONLY, summons)


async def _ask(
    stack: Backends, service: str, partition: str, request: AdminRequest | SummonBots
) -> int:
    timeout_s = min(stack.settings.streams.lease_seconds * _LEASES_OF_PATIENCE, _MAX_PATIENCE_S)
    attempts, key = Attempts(timeout_s, _POLL_S), stream(service, partition)
    entry = await post(stack, key, request)
    look: Words = ("HGET", collection_key(service, partition, COLLECTION), request.id)
    blob = None
    async for _ in attempts:
        with contextlib.suppress(*LINK_ERRORS):  # a failover passes
            (blob,) = await stack.reader.pipeline([look])
        if blob is not None:
            break
    if blob is None:
        try:
            async with linked(stack.settings) as link:  # or it would be obeyed, however late
                _, blob = await link.confirm(("XDEL", key, entry), look)
        except LINK_ERRORS as error:
            raise InDoubt from error
    if blob is None:
        problem = f"The {service} service does not answer, so the request has been withdrawn."
        raise HTTPException(503, problem, headers={"Retry-After": "2"})
    receipt = _unpack(blob)
    if receipt.refusal:
        problem = f"{receipt.reason[:1].upper()}{receipt.reason[1:]}."
        raise HTTPException(_STATUS.get(receipt.refusal, 422), problem)
    return receipt.value

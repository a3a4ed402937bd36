"""Sends the admin's requests to a realm's lobby and waits for the answers.

A request is written once and never again, so it cannot take effect twice. The lobby commits its
answer together with the effect, where any API replica could read it.
"""

import asyncio
import secrets
from time import monotonic

from fastapi import HTTPException

from api_service.context import Backends
from shared.admin import AdminAnswer, AdminRequest
from shared.messages import Command, Message
from shared.packing import Unpacker, pack
from shared.realms import REALMS
from shared.streams.layout import collection_key, stream
from shared.streams.link import linked

_POLL_S = 0.02
_LEASES_OF_PATIENCE = 3  # long enough for another lobby to take over
_MAX_PATIENCE_S = 20
_STATUS = {"invalid": 422, "not_found": 404, "conflict": 409}
_unpack = Unpacker(AdminAnswer)


def request_id() -> str:
    return secrets.token_hex(12)


def require_served(stack: Backends, realm: str) -> None:
    if realm not in REALMS:
        known = ", ".join(REALMS)
        raise HTTPException(404, f"Unknown realm {realm[:50]!r}. The known realms are: {known}.")
    if not stack.settings.realm(realm).enabled:
        raise HTTPException(409, f"{REALMS[realm].title} is switched off.")


async def post(stack: Backends, key: str, body: Message) -> bytes:
    """Returns the id of the stream's new entry."""
    async with linked(stack.settings) as link:
        entry: bytes = await link.call("XADD", key, "*", "m", pack([Command(0, body)]))
    return entry


async def ask(stack: Backends, realm: str, request: AdminRequest) -> int:
    """The answer's value. A refusal or a silence is raised as an `HTTPException`."""
    patience_s = min(stack.settings.streams.lease_seconds * _LEASES_OF_PATIENCE, _MAX_PATIENCE_S)
    give_up_at = monotonic() + patience_s
    entry = await post(stack, stream("lobby", realm), request)
    while (answer := await _answer_to(stack, realm, request)) is None:
        if monotonic() > give_up_at:
            async with linked(stack.settings) as link:  # or it would be obeyed, whenever
                await link.call("XDEL", stream("lobby", realm), entry)
            problem = "The lobby service does not answer, so the request has been withdrawn."
            raise HTTPException(503, problem, headers={"Retry-After": "2"})
        await asyncio.sleep(_POLL_S)
    if answer.refusal:
        problem = f"{answer.reason[:1].upper()}{answer.reason[1:]}."
        raise HTTPException(_STATUS.get(answer.refusal, 503), problem)
    return answer.value


async def _answer_to(stack: Backends, realm: str, request: AdminRequest) -> AdminAnswer | None:
    key = collection_key("lobby", realm, "answers")
    (blob,) = await stack.reader.pipeline([("HGET", key, request.id)])
    return _unpack(blob) if blob else None

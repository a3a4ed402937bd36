from typing import Annotated

from fastapi import APIRouter, Depends, Request

from api_service import schemas
from api_service.admin_access import IsAdmin
from api_service.context import NOT_FOUND, Limit, Offset, Stack, realm_named
from api_service.lobbies import Lobbies, Secrets
from shared.realm import Realm
from shared.realms import REALMS

router = APIRouter(prefix="/api", tags=["lobbies"], responses=NOT_FOUND)


async def _lobbies(request: Request) -> Lobbies:
    lobbies: Lobbies = request.app.state.lobbies
    return lobbies


async def _realms(realm: str | None = None) -> list[Realm]:
    return [realm_named(realm)] if realm else list(REALMS.values())


Stored = Annotated[Lobbies, Depends(_lobbies)]
Realms = Annotated[list[Realm], Depends(_realms)]


@router.get("/online")
async def list_online(
    stored: Stored, realms: Realms, limit: Limit = 50, offset: Offset = 0
) -> schemas.Online:
    """Those who are connected and have a name, by realm and in order of connection."""
    everyone = [(realm, visitor) for realm in realms for visitor in await stored.visitors(realm)]
    named = [(realm, visitor) for realm, visitor in everyone if visitor.name]
    players = [
        schemas.OnlinePlayer(realm=realm.name, player=v.name, table=v.table, match=v.match or None)
        for realm, v in named[offset : offset + limit]
    ]
    return schemas.Online(total=len(named), unnamed=len(everyone) - len(named), players=players)


@router.get("/chat")
async def list_chat(
    stored: Stored, realms: Realms, limit: Limit = 50, offset: Offset = 0
) -> schemas.Chat:
    """What was said to everyone, newest first. Table talk and private messages are not kept."""
    said = [(realm, line) for realm in realms for line in await stored.chat(realm)]
    said.sort(key=lambda entry: entry[1].at_ms)
    messages = [
        schemas.ChatMessage(
            realm=realm.name, at=schemas.moment(line.at_ms), sender=line.sender, text=line.text
        )
        for realm, line in said[::-1][offset : offset + limit]
    ]
    return schemas.Chat(total=len(said), messages=messages)


@router.get("/refusals")
async def list_refusals(
    stack: Stack,
    stored: Stored,
    realms: Realms,
    is_admin: IsAdmin,
    player: str | None = None,
    limit: Limit = 50,
    offset: Offset = 0,
) -> schemas.Refusals:
    """Lines that the server refused, newest first. An empty `player` is everyone without a name.

    While a match with hidden information runs, its lines and their reasons need the admin token.
    """
    refused = [
        (realm, key, line)
        for realm in realms
        for key, lines in (await stored.refusals(realm)).items()
        if player is None or key == realm.name_key(player)
        for line in lines
    ]
    refused.sort(key=lambda entry: entry[2].at_ms)
    page = refused[::-1][offset : offset + limit]
    secrets = {
        realm: await Secrets.among(stack.reader, realm, [line for _, _, line in page])
        for realm in {realm for realm, _, _ in page}
    }
    refusals = []
    for realm, key, line in page:
        withheld = not is_admin and (not line.redacted or secrets[realm].cover(key, line))
        refusals.append(
            schemas.Refusal(
                realm=realm.name,
                player=key,
                at=schemas.moment(line.at_ms),
                match=line.match or None,
                withheld=withheld,
                line=None if withheld else line.line,
                reason=None if withheld else line.reason,
            )
        )
    return schemas.Refusals(total=len(refused), refusals=refusals)

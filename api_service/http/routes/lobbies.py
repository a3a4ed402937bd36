"""These routes show who is online, the public chat, and the lines that the server refused."""

from collections.abc import Iterator, Sequence
from itertools import chain, groupby
from typing import Annotated, TypeVar

from fastapi import APIRouter, Depends, Query, Request

from api_service import _schemas as schemas
from api_service.context import NOT_FOUND, _InjectedBackends, realm_named
from api_service.http.admin_access import IsAdmin
from api_service.http.cursors import Page
from api_service.http.lobbies import Lobbies, Secrets
from shared._names.mentions import caseless
from shared._plugins.realm import Realm
from shared._storage.lobby_records import ChatLine, RefusedLine
from shared.realms import REALMS

router = APIRouter(prefix="/api", tags=["lobbies"], responses=NOT_FOUND)
Line = TypeVar("Line", ChatLine, RefusedLine)
_SortKey = tuple[int, str, int]


async def _lobbies(request: Request) -> Lobbies:
    lobbies: Lobbies = request.app.state.lobbies
    return lobbies


async def _realms(realm: str | None = None) -> list[Realm]:
    return [realm_named(realm)] if realm else list(REALMS.values())


Stored = Annotated[Lobbies, Depends(_lobbies)]
Realms = Annotated[list[Realm], Depends(_realms)]


@router.get("/online")
async def list_online(stored: Stored, realms: Realms, paging: Page) -> schemas.Online:
    """List the connected players who have a name, by realm and then oldest connection first."""
    everyone = [(realm, visitor) for realm in realms for visitor in await stored.visitors(realm)]
    named = [(realm, visitor) for realm, visitor in everyone if visitor.name]
    page, next_cursor = paging.of_sorted(
        "online", named, lambda entry: (realms.index(entry[0]), entry[1].ordinal), tuple[int, int]
    )
    players = [
        schemas.OnlinePlayer(realm=realm.name, player=v.name, table=v.table, match=v.match or None)
        for realm, v in page
    ]
    unnamed = len(everyone) - len(named)
    return schemas.Online(
        total=len(named), unnamed=unnamed, players=players, next_cursor=next_cursor
    )


@router.get("/chat")
async def list_chat(stored: Stored, realms: Realms, paging: Page) -> schemas.Chat:
    """List the public chat, newest first. Chat at a table and private messages are not kept."""
    said = [
        (realm, line, sort_key)
        for realm in realms
        for line, sort_key in _with_sort_keys(await stored.chat(realm), realm.name)
    ]
    page, next_cursor = paging.of_sorted("chat", said, lambda entry: entry[2], _SortKey)
    messages = [
        schemas.ChatMessage(
            realm=realm.name, at=schemas.moment(line.at_ms), sender=line.sender, text=line.text
        )
        for realm, line, _ in page
    ]
    return schemas.Chat(total=len(said), messages=messages, next_cursor=next_cursor)


@router.get("/refusals")
async def list_refusals(
    stack: _InjectedBackends,
    stored: Stored,
    realms: Realms,
    is_admin: IsAdmin,
    paging: Page,
    player: str | None = None,
    search: Annotated[str, Query(description="Any part of a name, in any case")] = "",
) -> schemas.Refusals:
    """List the lines that the server refused, newest first.

    `player` is a whole name, and an empty one selects the connections without a name. For those
    connections, `search` looks in the line itself. While a match with hidden information runs, only
    the admin can see its lines and their reasons.
    """
    part, found, dropped = caseless(search), [], 0
    for realm in realms:
        by_name = {
            key: lines
            for key, lines in (await stored.refusals(realm)).items()
            if player is None or key == realm.name_key(player)
            if not key or part in caseless(key)
        }
        if not by_name:
            continue
        secrets = await Secrets.among(stack.reader, realm, chain(*by_name.values()))
        for key, lines in by_name.items():
            for line, sort_key in _with_sort_keys(lines, f"{realm.name} {key[:200]}"):
                withheld = not is_admin and (not line.redacted or secrets.must_hide(key, line))
                # A withheld line is not searched, because a hit would reveal its text.
                if key or not part or (not withheld and part in caseless(line.line)):
                    found.append((sort_key, realm, key, line, withheld))
                    dropped += line.dropped
    page, next_cursor = paging.of_sorted("refusals", found, lambda entry: entry[0], _SortKey)
    refusals = [
        schemas.Refusal(
            realm=realm.name,
            player=key,
            name=line.name or key,
            at=schemas.moment(line.at_ms),
            match=line.match or None,
            withheld=withheld,
            line=None if withheld else line.line,
            reason=None if withheld else line.reason,
        )
        for _, realm, key, line, withheld in page
    ]
    return schemas.Refusals(
        total=len(found), refusals=refusals, next_cursor=next_cursor, dropped=dropped
    )


def _with_sort_keys(lines: Sequence[Line], source: str) -> Iterator[tuple[Line, _SortKey]]:
    """Yield each line with a key that sorts the newest line first.

    `lines` must be oldest first. A line's key does not change when more lines are added.
    """
    for at_ms, together in groupby(lines, lambda line: line.at_ms):
        for number, line in enumerate(together):
            yield line, (-at_ms, source, -number)

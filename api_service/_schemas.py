"""This module defines the JSON bodies with which the HTTP API answers.

A realm is one protocol with its own players, tables and chat.
"""

from datetime import UTC, datetime
from typing import Any, Literal

from pydantic import BaseModel, Field

Status = Literal["live", "finished", "aborted"]
# These are the reasons why a replay can end before its match did.
Stop = Literal["rules_changed", "too_long", "lost", "pruned", "erased", "not_installed"]


def moment(ms: int) -> datetime:
    """Convert a Unix time in milliseconds to a date and time in UTC."""
    return datetime.fromtimestamp(ms / 1000, UTC)


class Problem(BaseModel):
    """This is the body of an error response."""

    detail: str


class Paged(BaseModel):
    total: int
    next_cursor: str | None = Field(
        default=None, description="Pass it as `cursor` for the next page; null at the end"
    )


class Season(BaseModel):
    id: int
    name: str
    current: bool
    started_at: datetime | None = Field(description="It is null for the first season")
    ended_at: datetime | None


class Seasons(BaseModel):
    seasons: list[Season]


class Game(BaseModel):
    id: str
    title: str
    realm: str
    realm_title: str
    ranked_by: str = Field(description="The default `sort` of its highscores")
    min_players: int
    max_players: int
    ports: dict[str, int] = Field(
        description="The port of each dialect; empty if the game is not offered"
    )
    installed: bool = Field(default=True, description="If false, only the game's results are left")


class Record(BaseModel):
    """This sums up a player's results in one game and season."""

    rating: float = Field(description="OpenSkill's mu - 3 sigma; a newcomer has 0")
    played: int
    wins: int
    draws: int
    losses: int
    best_score: int | None
    uncertainty: float = Field(default=25 / 3, description="OpenSkill's sigma")
    provisional: bool = Field(default=True, description="Few matches have moved the rating")
    bot: bool = Field(default=False, description="The player is one of the server's own bots")


class Highscore(Record):
    rank: int
    player: str


class Highscores(Paged):
    game: str
    season: int = 1
    offset: int | None = Field(
        default=0, description="Where the first entry is; null with `cursor`"
    )
    recounting: bool = Field(default=False, description="A correction is not included yet")
    entries: list[Highscore]


class RatingPoint(BaseModel):
    match: int
    rating: float


class PlayerGame(Record):
    game: str
    history: list[RatingPoint] = Field(description="The latest 200 ratings, oldest first")


class Player(BaseModel):
    player: str
    season: int = 1
    games: list[PlayerGame]
    seasons: list[int] = Field(
        default=[], description="Every season in which the name has a result, newest first"
    )


class Ratings(Paged):
    ratings: list[RatingPoint] = Field(description="The rating after each match, newest first")


class Meetings(BaseModel):
    """This sums up a player's results against one opponent."""

    opponent: str
    played: int
    wins: int = Field(description="How often the player finished ahead of this opponent")
    draws: int
    losses: int


class HeadToHead(Paged):
    game: str
    season: int
    player: str
    opponents: list[Meetings]


class FoundPlayer(BaseModel):
    player: str
    seasons: list[int] = Field(description="The searched seasons that have the name, newest first")


class Players(Paged):
    players: list[str]
    entries: list[FoundPlayer] = Field(default=[], description="`players`, with their seasons")


class Seat(BaseModel):
    seat: int
    player: str
    verdict: Literal["win", "draw", "loss"] | None = None
    rank: int | None = None
    score: int | None = None
    rating: float | None = Field(
        default=None, description="The rating after the match, if it changed"
    )


class Match(BaseModel):
    id: int
    game: str
    status: Status
    reason: str | None = None
    cheated: bool = False
    label: str = Field(description="The table's name, where the protocol has one")
    tournament: int | None
    started_at: datetime
    ended_at: datetime | None = None
    players: list[Seat]
    season: int | None = Field(default=None, description="The season in which the match ended")
    voided: bool = Field(default=False, description="The admin has made it not count")
    rated: bool | None = Field(
        default=None, description="Once it is over: whether it moves ratings"
    )
    replay_dropped: Literal["pruned", "erased", "not_installed"] | None = None


class Matches(Paged):
    matches: list[Match]


class MatchEvent(BaseModel):
    step: int
    at_ms: int = Field(description="The time since the start of the match")
    seats: list[int] = Field(description="The seats that were sent the event")
    event: dict[str, Any]


class MatchDetail(Match):
    view: dict[str, Any] | None = Field(default=None, description="While live: the public position")
    events: list[MatchEvent] = Field(default=[], description="All events, once the match is over")
    truncated: bool = Field(default=False, description="The match outgrew the limit on replays")


class Told(BaseModel):
    """This is an event of a replay, with the seats that it was sent to."""

    seats: list[int]
    event: dict[str, Any]


class Frame(BaseModel):
    """This is one step of a replay."""

    at_ms: int = Field(description="The time since the start of the match")
    seat: int | None = Field(description="Who caused this step")
    cause: dict[str, Any]
    names: list[str] | None = Field(
        description="The seats' names, in the first frame and on a change"
    )
    changes: dict[str, Any] = Field(description="The view's top-level keys that have changed")
    events: list[Told]


class Replay(BaseModel):
    match: Match
    frames: list[Frame]
    stopped: Stop | None = Field(description="Why the frames end before the match did")


class OnlinePlayer(BaseModel):
    realm: str
    player: str
    table: str | None
    match: int | None


class Online(Paged):
    unnamed: int = Field(description="Connections that have no name yet")
    players: list[OnlinePlayer]


class ChatMessage(BaseModel):
    realm: str
    at: datetime
    sender: str
    text: str


class Chat(Paged):
    messages: list[ChatMessage]


class Refusal(BaseModel):
    realm: str
    player: str = Field(description="The name, in lower case if the protocol ignores case")
    at: datetime
    match: int | None
    withheld: bool = Field(description="`line` and `reason` are null until the match is over")
    line: str | None
    reason: str | None
    name: str = Field(default="", description="The name as the player typed it")


class Refusals(Paged):
    refusals: list[Refusal]
    dropped: int = Field(default=0, description="Earlier lines that made room for those in `total`")


class Health(BaseModel):
    status: Literal["ok", "not ready"]
    missing: list[str] = []
    detail: str | None = None

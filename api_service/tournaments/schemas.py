"""This module defines the JSON bodies of the tournament routes' requests and answers."""

from datetime import datetime
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

from api_service._schemas import Paged
from games.contract import Verdict
from shared.tournaments.records import (
    MAX_PLAYERS,
    Exclusion,
    Format,
    PairingStatus,
    Presence,
    Status,
)

PlayerName = Annotated[str, Field(min_length=1, max_length=200)]


class Order(BaseModel):
    """This is the base of the admin's request bodies. A misspelt field is an error."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


class NewTournament(Order):
    game: str = Field(max_length=50)
    format: Format | None = Field(
        default=None, description="`round_robin` for a two-player game, else `tables`"
    )
    name: str = Field(default="", max_length=60, pattern=r"^\P{Cc}*$")
    players: list[PlayerName] | None = Field(
        default=None,
        max_length=MAX_PLAYERS,
        description="Best seed first; they need not be connected yet. Default: everyone here",
    )
    include_busy: bool | None = Field(
        default=None, description="Also enter those now in a match. Default: only in Hanze"
    )
    paused: bool = Field(default=False, description="Start no match until it is resumed")
    twice: bool = Field(default=False, description="`round_robin`: again, with sides swapped")
    rounds: int | None = Field(
        default=None, ge=1, le=100, description="The number of rounds, for `swiss` and `tables`"
    )
    table_size: int | None = Field(default=None, description="The most players at one table")
    pause_seconds: float = Field(default=5, ge=0, le=3600, description="The pause between rounds")
    patience_seconds: float | None = Field(
        default=None, ge=0, le=3600, description="How long a match waits for an absent player"
    )
    turn_seconds: float | None = Field(default=None, gt=0, le=3600)
    move_limit: int | None = Field(
        default=None, ge=1, le=1_000_000, description="Moves or turns, as the game counts them"
    )
    scenario: str | None = Field(default=None, max_length=200, description="RoboRally's course")
    assign_by_address: bool = Field(
        default=True,
        description="Link an unknown client to the only absent entrant who had its address",
    )


class _TournamentChanges(Order):
    turn_seconds: float = Field(gt=0, le=3600, description="For matches that start later")


class Latecomer(Order):
    player: PlayerName


class Assignment(Order):
    player: PlayerName = Field(description="The entrant")
    connection: int = Field(ge=1, lt=2**63, description="See `GET /api/admin/connections`")
    replace: bool = Field(default=False, description="Assign even if the entrant is connected")


class Entrant(BaseModel):
    player: str
    seed: int
    state: Presence | None = Field(description="The state now, or at the end; null if not recorded")
    playing_as: str | None = Field(description="The name of its connection, if that differs")
    guessed_client: str | None = Field(
        default=None,
        description="The name of a client that got this place only because of its address. "
        "It is null again once the admin has assigned or unassigned the place",
    )


class LeftOut(BaseModel):
    player: str = Field(description="The name, or else `#` and the connection's number")
    reason: Exclusion | Literal["one_match_bot"]


class Progress(BaseModel):
    round: int
    rounds: int
    done: int = Field(description="Matches that are decided, by play or otherwise")
    playing: int
    total: int = Field(description="Byes are left out. It grows when a knockout game is drawn")


class TournamentSummary(BaseModel):
    id: int
    name: str
    game: str
    realm: str
    format: Format
    status: Status
    paused_by: Literal["admin", "outage", "absence", "busy", "capacity"] | None = Field(
        description="`absence`: fewer than half are connected. `busy`: one is in another match. "
        "`capacity`: the server starts no matches, for want of memory, disk or its SQL database"
    )
    waiting_for: list[str] = Field(description="Players whose match is due and cannot start")
    players: list[str] = Field(description="In order of seeding")
    not_connected: list[str] = Field(description="Entrants who are away, while it is on")
    winners: list[str] = Field(description="Once it has finished: rank 1, unless withdrawn")
    progress: Progress
    started_at: datetime
    ended_at: datetime | None


class Tournaments(Paged):
    tournaments: list[TournamentSummary]


class Standing(BaseModel):
    rank: int
    player: str
    seed: int = Field(description="From 1")
    points: float = Field(description="A win is +1, a draw 0, a loss -1; a table averages them")
    played: int
    wins: int
    draws: int
    losses: int
    byes: int
    tie_breaks: dict[str, float]
    walkovers: int = Field(description="How many of `played` were decided without a match")
    absences: int = Field(description="Rounds that it sat out; each costs a point")
    withdrawn: bool = False
    walkovers_won: int = 0
    walkovers_lost: int = 0
    wins_on_time: int = Field(default=0, description="Wins because an opponent's time ran out")
    advanced_by_seed: int = Field(default=0, description="Knockout rounds that the seed decided")
    voided: int = Field(default=0, description="Its matches that the admin has voided")
    removed: int = Field(default=0, description="How many of `voided` the standings leave out")
    notes: list[str] = Field(default=[], description="What the figures do not show, in words")


class PairingSeat(BaseModel):
    player: str
    seed: int
    absent: bool
    verdict: Verdict | None
    rank: int | None
    score: int | None


class Pairing(BaseModel):
    position: int = Field(
        description="From 0. In a knockout the winners at 2n and 2n + 1 meet at n in the next round"
    )
    leg: int = Field(description="From 1; a drawn knockout game is followed by another")
    status: PairingStatus
    reason: str | None = Field(description="The match's, or `absent`, `aborted` or `cancelled`")
    match: int | None
    aborted_matches: list[int]
    players: list[PairingSeat] = Field(description="By seat; one alone has a bye, or is absent")
    advances: str | None = Field(description="The knockout player who advances, on the last leg")
    waiting_for: list[str]
    advances_by: Literal["result", "bye", "walkover", "seed", "withdrawal", "admin"] | None = None
    voided: bool = Field(
        default=False,
        description="The admin has voided the match. If its result was also removed from the "
        "standings, `status` is `void`",
    )
    note: str = Field(default="", description="What is unusual about the pairing, in words")


class Round(BaseModel):
    number: int
    pairings: list[Pairing]


class Tournament(TournamentSummary):
    twice: bool
    table_size: int | None
    pause_seconds: float
    patience_seconds: float | None
    turn_seconds: float | None
    earlier_turn_seconds: list[float] = Field(
        default=[], description="The times that the admin has replaced after play had begun"
    )
    move_limit: int | None
    scenario: str | None
    assign_by_address: bool
    entrants: list[Entrant] = Field(description="In order of seeding")
    left_out: list[LeftOut] = Field(description="Connected at the start, and not entered")
    next_match_at: datetime | None = Field(description="During the pause before a match")
    live_matches: list[int]
    standings: list[Standing]
    cross_table: list[list[int | None]] = Field(
        description="Both ways in the order of `standings`: how often the row's player beat the "
        "column's, less how often it lost. Null where they have not met"
    )
    rounds: list[Round] = Field(description="Those paired so far")
    season: int | None = Field(default=None, description="The season in which it ended")

"""How a tournament is stored. Everywhere in it a player is an index into `Tournament.players`."""

from typing import Literal

from msgspec import Struct

from games.contract import TIME_OUTS_IN_A_ROW, Verdict
from shared._games.catalogue import KNOWN

Format = Literal["round_robin", "swiss", "knockout", "tables"]
Status = Literal["running", "paused", "finished", "cancelled"]
PairingStatus = Literal["pending", "playing", "played", "walkover", "bye", "void", "absent"]
Presence = Literal["present", "away", "unresponsive", "withdrawn"]
# Fewer than half are connected; one is in another match; the server has no room for a match.
Hold = Literal["absence", "busy", "capacity"]
Exclusion = Literal["busy", "admin", "not_listed", "unnamed"]

MAX_PLAYERS = 256


def fewest_at_table(game: str) -> int:
    return max(2, KNOWN[game].seats[0])


class Terms(Struct, frozen=True, gc=False):
    """What the admin asks for. The lobby fills in each None that its game has a use for."""

    game: str
    format: Format
    name: str = ""
    rounds: int | None = None
    twice: bool = False
    table_size: int | None = None
    pause_seconds: float = 5
    patience_seconds: float | None = None
    turn_seconds: float | None = None
    move_limit: int | None = None
    scenario: str | None = None
    assign_by_address: bool = True


class Entrant(Struct, gc=False, omit_defaults=True):
    conn: int = 0  # the connection that plays for it; 0 while it is away
    address: str = ""  # of its latest connection
    alias: str = ""  # the name of that connection, if it is another than the entrant's
    left_at: int | None = None  # comparable with `Origin.named_at`
    missed: bool = False  # a wait for it has run out, so there is none until it is back
    time_outs: int = 0  # in a row
    withdrawn: bool = False

    @property
    def presence(self) -> Presence:
        if self.withdrawn:
            return "withdrawn"
        if not self.conn:
            return "away"
        return "unresponsive" if self.time_outs >= TIME_OUTS_IN_A_ROW else "present"


class LeftOut(Struct, frozen=True, gc=False):
    """One who was connected at the start, and was not entered."""

    player: str
    reason: Exclusion


class Tournament(Struct, gc=False):
    """In the lobby's `tournaments` collection, under its id, which is made like a match's."""

    id: int
    terms: Terms
    players: list[str]  # in order of seeding
    rounds: int
    matches: int  # as planned, without the extra games of a knockout
    status: Status = "running"
    round: int = 0
    stranded: list[int] = []  # cut off by an outage of ours, and not back yet
    waiting_for: list[int] = []  # their match is due
    ended_ms: int | None = None
    roster: list[Entrant] = []  # beside `players`; empty if it ended before there were rosters
    left_out: list[LeftOut] = []
    held_by: Hold | None = None
    class_size: int | None = None  # if the admin has had it go on with fewer than half
    circle_from: int = 0  # a round robin's rounds before its latest latecomer

    def entrant(self, player: int) -> Entrant:
        return self.roster[player] if self.roster else Entrant()

    @property
    def active(self) -> list[int]:
        return [one for one in range(len(self.players)) if not self.entrant(one).withdrawn]

    @property
    def pairs_those_present(self) -> bool:
        """Its format pairs each round anew, and so can leave somebody out."""
        return self.terms.format in ("swiss", "tables")

    @property
    def is_over(self) -> bool:
        return self.ended_ms is not None

    @property
    def is_stalled(self) -> bool:
        return any(player in self.stranded for player in self.waiting_for)


class Pairing(Struct, gc=False, omit_defaults=True):
    """In the lobby's `pairings` collection, under `key`, so that a result is one small write."""

    tournament: int
    round: int  # from 1
    position: int  # from 0: the table, or the place in the bracket
    players: list[int]  # by seat
    leg: int = 1  # more after a drawn knockout game
    status: PairingStatus = "pending"
    due_ms: int = 0  # it does not start before this
    match: int = 0
    aborted: list[int] = []  # earlier matches, which count for nobody
    failures: int = 0  # how many of those neither an outage nor the admin explains
    after_abort: Literal["replay", "void"] | None = None  # set by one of those two
    absent: list[int] = []
    ranks: list[int] = []  # by seat, once it is played or walked over
    scores: list[int | None] = []
    reason: str = ""
    advances: int | None = None  # in a knockout
    verdicts: list[Verdict | None] = []  # by seat, where the match has given one
    interrupted: bool = False  # another match of one of its players has been aborted for it

    @property
    def key(self) -> str:
        return f"{self.tournament}:{self.round}:{self.position}:{self.leg}"

    @property
    def order(self) -> tuple[int, int, int]:
        return self.round, self.position, self.leg

    @property
    def is_open(self) -> bool:
        return self.status in ("pending", "playing")

    @property
    def present(self) -> list[int]:
        return [player for player in self.players if player not in self.absent]

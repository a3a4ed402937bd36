"""These records are the stored form of a tournament.

In all of them, a player is an index into `Tournament.players`.
"""

from typing import Literal

from msgspec import Struct

from games.contract import TIME_OUTS_IN_A_ROW, Verdict
from shared._games.catalogue import KNOWN

Format = Literal["round_robin", "swiss", "knockout", "tables"]
Status = Literal["running", "paused", "finished", "cancelled"]
PairingStatus = Literal["pending", "playing", "played", "walkover", "bye", "void", "absent"]
Presence = Literal["present", "away", "unresponsive", "withdrawn"]
# A hold is a reason why no match can start. "absence" means that fewer than half of the players are
# connected, "busy" that a player is in another match, and "capacity" that the server has no room.
Hold = Literal["absence", "busy", "capacity"]
# An exclusion is a reason why a connected player was not entered.
Exclusion = Literal["busy", "admin", "not_listed", "unnamed"]

MAX_PLAYERS = 256


def fewest_at_table(game: str) -> int:
    return max(2, KNOWN[game].seats[0])


class Terms(Struct, frozen=True, gc=False):
    """The terms are the options that the admin chooses for a tournament.

    The lobby replaces each None with a default, if the game uses that option.
    """

    game: str
    format: Format
    name: str = ""
    rounds: int | None = None
    # If true, each pair meets twice, with the seats swapped.
    twice: bool = False
    table_size: int | None = None
    pause_seconds: float = 5
    # A match waits this long for an absent player.
    patience_seconds: float | None = None
    turn_seconds: float | None = None
    move_limit: int | None = None
    scenario: str | None = None
    assign_by_address: bool = True


class Entrant(Struct, gc=False, omit_defaults=True):
    """An entrant is one place in a tournament. One connection at a time plays for it."""

    conn: int = 0  # This connection plays for the entrant. It is 0 while the entrant is away.
    address: str = ""  # The entrant's latest connection came from this address.
    alias: str = ""  # This is that connection's name, if it differs from the entrant's name.
    # This says when the entrant left, on the same counter as `Origin.named_at`.
    left_at: int | None = None
    # If true, a match has waited in vain, so no match waits until the entrant is back.
    missed: bool = False
    time_outs: int = 0  # This counts the entrant's time-outs in a row.
    withdrawn: bool = False
    # If true, only its address suggests that the client called `alias` is this entrant, and the
    # admin has not confirmed that.
    is_guessed: bool = False

    @property
    def presence(self) -> Presence:
        if self.withdrawn:
            return "withdrawn"
        if not self.conn:
            return "away"
        return "unresponsive" if self.time_outs >= TIME_OUTS_IN_A_ROW else "present"


class LeftOut(Struct, frozen=True, gc=False):
    """This player was connected when the tournament started, and was not entered."""

    player: str
    reason: Exclusion
    # Such a bot has the reason "busy", because earlier releases cannot read a new reason.
    is_one_match_bot: bool = False


class Tournament(Struct, gc=False):
    """The lobby's collection `tournaments` stores this under its id, which is like a match id."""

    id: int
    terms: Terms
    players: list[str]  # The players are in the order of seeding.
    rounds: int
    matches: int  # This is the planned number, without the extra games after draws in a knockout.
    status: Status = "running"
    round: int = 0
    # These players lost their connection through our outage, and are not back yet.
    stranded: list[int] = []
    waiting_for: list[int] = []  # A match is due, and is waiting for these players.
    ended_ms: int | None = None
    # There is one for each of `players`. It is empty in tournaments of old releases.
    roster: list[Entrant] = []
    left_out: list[LeftOut] = []
    held_by: Hold | None = None
    # If the admin resumed with fewer than half of the players connected, "half" is measured against
    # this number from then on.
    class_size: int | None = None
    circle_from: int = 0  # A round robin had this many rounds before the latest player was added.
    # The admin has voided these matches after they were played. SQL decides this, and the API
    # copies it here.
    voided: list[int] = []
    removed: list[int] = []  # These voided matches do not count in the standings either.
    # The admin has replaced these times for a turn after the first match had started.
    earlier_turn_seconds: list[float] = []

    def entrant(self, player: int) -> Entrant:
        return self.roster[player] if self.roster else Entrant()

    @property
    def active(self) -> list[int]:
        """Return the players who have not been withdrawn."""
        return [one for one in range(len(self.players)) if not self.entrant(one).withdrawn]

    @property
    def pairs_those_present(self) -> bool:
        """Return true if the format pairs round by round, and so can leave out absent players."""
        return self.terms.format in ("swiss", "tables")

    @property
    def is_over(self) -> bool:
        return self.ended_ms is not None

    @property
    def is_stalled(self) -> bool:
        """Return true if a due match is waiting for a player whom our outage has disconnected."""
        return any(player in self.stranded for player in self.waiting_for)


class Pairing(Struct, gc=False, omit_defaults=True):
    """A pairing is one planned match of a tournament, with its result.

    The lobby's collection `pairings` stores each one separately, so that a result is a small write.
    """

    tournament: int
    round: int  # Rounds are counted from 1.
    position: int  # This is the table or the place in the bracket, counted from 0.
    players: list[int]  # The players are in the order of their seats.
    leg: int = 1  # In a knockout, each further game after a draw has the next number.
    status: PairingStatus = "pending"
    due_ms: int = 0  # The match does not start before this time.
    match: int = 0
    # These earlier matches of the pairing were aborted, and do not count.
    aborted: list[int] = []
    failures: int = 0  # This many of them were aborted neither by an outage nor by the admin.
    # An outage or the admin sets this, to say what follows the abort.
    after_abort: Literal["replay", "void"] | None = None
    absent: list[int] = []
    ranks: list[int] = []  # After the match or the walkover, each seat has its rank here.
    scores: list[int | None] = []
    reason: str = ""
    advances: int | None = None  # In a knockout, this player goes on to the next round.
    # Each seat has the verdict that the match gave it, if there is one.
    verdicts: list[Verdict | None] = []
    # If true, another match of one of the players was aborted to free that player.
    interrupted: bool = False
    chosen: int | None = None  # The admin aborted this knockout match, and let this player advance.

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

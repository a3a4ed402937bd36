from msgspec import field

from games.roborally.scenario import Scenario
from games.roborally.state import default_timeouts_ms
from lobby_service.tables import Table
from shared._storage.lobby_records import Visitor
from shared.realms.roborally.messages import Guess


class Player(Visitor):
    introduced: bool = False
    admin: bool = False
    wrong_guesses: int = 0
    held_guess: Guess | None = None  # its answer is being put off
    held_until: float = 0  # by the wall clock
    put_off: tuple[str, ...] = ()  # its wish to create or join a game, while a tournament holds it


class Game(Table, kw_only=True):
    """Its seats are in order of joining, and in seat order once it has started."""

    scenario: Scenario
    master: int = 0  # a connection; 0 if an admin set the game up
    rng_seed: int | None = None
    timeouts_ms: dict[str, int] = field(default_factory=default_timeouts_ms)
    prelude: list[str] = field(default_factory=list)  # what its table has heard, for the replay
    summoned: list[str] = field(default_factory=list)  # the names of the AIs called to it

    @property
    def party(self) -> str:
        """What the bots service knows its AIs by. Unlike a name, an ordinal is not used again."""
        return f"roborally/{self.ordinal}"

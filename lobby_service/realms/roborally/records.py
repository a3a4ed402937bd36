"""This module defines the records that the RoboRally lobby stores about players and games."""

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
    held_guess: Guess | None = None  # The answer to this password guess is being delayed.
    held_until: float = 0  # This is the Unix time at which the guess is answered.
    # These are the words of a command to create or join a game. The command waits because the
    # player is in a tournament.
    put_off: tuple[str, ...] = ()


class Game(Table, kw_only=True):
    """This is the record of a table, which the protocol calls a game.

    Before the start, `seats` is in the order in which the players joined. Afterwards it is in the
    match's seat order.
    """

    scenario: Scenario
    master: int = 0  # This is the game master's connection, or 0 if an admin set the game up.
    rng_seed: int | None = None
    timeouts_ms: dict[str, int] = field(default_factory=default_timeouts_ms)
    # These are the lines that the players were sent before the start. The replay includes them.
    prelude: list[str] = field(default_factory=list)
    # These are the names of the AIs that were summoned to this game.
    summoned: list[str] = field(default_factory=list)

    @property
    def party(self) -> str:
        """Return the id under which the bots service groups this game's AIs.

        The id uses the game's ordinal number, which, unlike a name, is never used again.
        """
        return f"roborally/{self.ordinal}"

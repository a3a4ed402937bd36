"""This table lists each RoboRally command, the states that allow it, and its parameters.

A connection is in the state W (waiting), I (introduced), R (registered) or P (in a game). The
master of a game is also in the state M, and a registered admin is also in the state A.
"""

from typing import NamedTuple


class Signature(NamedTuple):
    states: str
    required: tuple[str, ...] = ()
    optional: tuple[str, ...] = ()

    @property
    def counts(self) -> range:
        return range(len(self.required), len(self.required + self.optional) + 1)


_NEW_GAME = (("scenario", "game"), ("rngSeed", "password"))

COMMANDS = {
    "INTRODUCE": Signature("W", ("clientType",), ("password",)),
    "REGISTER": Signature("I", ("name",)),
    "SERVER_VERSION": Signature("WIRP"),
    "GET_ALLOWED_COMMANDS": Signature("WIRP"),
    "CLOSE_CONNECTION": Signature("WIRP"),
    "LIST_PLAYERS": Signature("IRP"),
    "LIST_GAMES": Signature("RP"),
    "LIST_SCENARIOS": Signature("RP"),
    "LIST_REPLAYS": Signature("RP"),
    "LIST_SUMMONABLE_AIS": Signature("RP"),
    "LIST_GAME_PLAYERS": Signature("RP", ("game",)),
    "GET_GAME": Signature("RP", ("game",)),
    "GET_SCENARIO": Signature("RP", ("name",)),
    "GET_REPLAY": Signature("RP", ("name",)),
    "SEND_SERVER_MESSAGE": Signature("RP", ("text",)),
    "SEND_PRIVATE_MESSAGE": Signature("RP", ("to", "text")),
    "ECHO": Signature("RP", ("text",)),
    "SEND_GAME_MESSAGE": Signature("P", ("text",)),
    "CREATE_GAME": Signature("R", *_NEW_GAME),
    "JOIN_GAME": Signature("R", ("game",)),
    "LEAVE_GAME": Signature("P"),
    "START_GAME": Signature("M"),
    "GAME_CHOICE": Signature("P", ("type", "indices")),
    "GET_TIMEOUTS": Signature("P"),
    "SET_TIMEOUTS": Signature("M", ("ms",) * 5),
    "SUMMON_AI": Signature("M", ("profile", "name")),
    "REQUEST_ADMIN_PRIVILEGES": Signature("R", ("password",)),
    "SET_UP_GAME": Signature("A", *_NEW_GAME),
    "LAUNCH_GAME": Signature("A", ("game",)),
    "ASSIGN_AI": Signature("A", ("profile", "name", "game")),
    "KICK_PLAYER": Signature("A", ("name",), ("reason",)),
    "TERMINATE_SERVER": Signature("A", (), ("reason",)),
}

BUILT_IN_PROFILES = ("planner", "random")

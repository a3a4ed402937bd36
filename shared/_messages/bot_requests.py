"""What the bots service can be asked to do, for any game. Post these to `Layout.bots`."""

from games.messages import Message


class SummonBots(Message, frozen=True):
    id: str  # unique, so that a repeated batch starts nobody twice
    game: str
    names: tuple[str, ...]  # one bot for each
    party: str = ""  # `DismissBots` ends all that share it
    table: str = ""
    profile: str = ""  # built in, or a program described in the realm's `ai_dir`
    dialect: str = ""
    matches: int = 0  # this and the next two are as in `bots.client.BotOptions`
    think_s: float = 0
    wait: bool = False
    asker: int = 0  # the connection for which a refusal is noted; without one, a receipt is kept
    patience_s: float | None = None  # as in `bots.client.BotOptions`
    guest: str = ""  # the address of whoever asked at /play, where anyone may


class DismissBots(Message, frozen=True):
    party: str


class ReadJars(Message, frozen=True):
    """Asks which profiles the JARs in a realm's `ai_dir` have. Only this service runs them."""

    realm: str
    question: str  # comes back with the answer


class JarsRead(Message, frozen=True):
    """To that realm's lobby."""

    question: str
    profiles: list[str]
    faults: list[str]  # a sentence for each JAR that cannot be loaded

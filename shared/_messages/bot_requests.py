"""These messages ask the bots service to do something. Post them to the stream `Layout.bots`."""

from games.messages import Message

# The bots service keeps each `SummonBots` in this collection, with the names of the bots that have
# not ended.
SUMMONSES = "summonses"


class SummonBots(Message, frozen=True):
    """This message asks the service to start bots, which then connect like any other client."""

    id: str  # The id is unique, so that a repeated batch starts no bot twice.
    game: str
    names: tuple[str, ...]  # One bot is started for each name.
    party: str = ""  # This names a group of bots that one `DismissBots` stops together.
    table: str = ""
    profile: str = ""  # This is a built-in level, or the name of a program in the realm's `ai_dir`.
    dialect: str = ""
    matches: int = 0  # This field and the next two mean the same as in `BotOptions`.
    think_s: float = 0
    wait: bool = False
    # This connection has asked for the bots, and a refusal is noted for it. If it is 0, the API has
    # asked, and the service stores a receipt.
    asker: int = 0
    patience_s: float | None = None  # This becomes `BotOptions.idle_timeout_s`.
    guest: str = ""  # If a visitor of /play has asked for the bot, this is that visitor's address.
    # If true, built-in bots are started again whenever they end, until they are dismissed.
    restarts: bool = False


class DismissBots(Message, frozen=True):
    """This message stops all bots that were started with this `party`."""

    party: str


class DismissBot(Message, frozen=True):
    """This message stops one of the bots that a `SummonBots` has started."""

    summons: str  # This is the `id` of that `SummonBots`.
    name: str


class ReadJars(Message, frozen=True):
    """This message asks which AI profiles the JARs in a realm's `ai_dir` offer.

    Finding that out means running the JARs, which only the bots service does.
    """

    realm: str
    question: str  # This id is repeated in the answer.


class JarsRead(Message, frozen=True):
    """The bots service sends this answer to the lobby that sent `ReadJars`."""

    question: str
    profiles: list[str]
    faults: list[str]  # There is one sentence for each JAR that cannot be loaded.

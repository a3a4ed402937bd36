"""This module holds the answers to `help`. One real client reads `help get` by line number."""

from games.messages import Refusal

LOGOUT_ALIASES = ("exit", "quit", "disconnect", "bye")
_ALIASES = dict.fromkeys(LOGOUT_ALIASES, "logout") | {"msg": "message"}

_OVERVIEW = {
    "login": "Login as player",
    "logout": "Logout and disconnect",
    "get": "Get server data",
    "subscribe": "Subscribe for a game",
    "move": "Make a game move in current match",
    "forfeit": "Forfeit current match",
    "challenge": "Handle challenges",
    "help": "Displays this help information",
}
# A dialect lists these commands in addition to those in `_OVERVIEW`.
_EXTRA_COMMANDS = {"2021": {"message": "Send a chat message"}}

_TOPICS: dict[str, tuple[str, dict[str, str]]] = {
    "login": ("login <player name>", {"<player name>": "Name to login with"}),
    "logout": ("logout", {}),
    "get": (
        "get <gamelist | playerlist>",
        {"<gamelist>": "Available games", "<playerlist>": "Currently logged in players"},
    ),
    "subscribe": ("subscribe <game>", {"<game>": "Game name to subscribe to"}),
    "unsubscribe": ("unsubscribe", {}),
    "move": ("move <game move>", {"<game move>": "Game-specific move to make"}),
    "forfeit": ("forfeit", {}),
    "challenge": (
        "challenge [accept] [args]",
        {
            '"<player>" "<game>"': "Challenge player for game",
            "accept <challenge number>": "Accept challenge",
        },
    ),
    "message": (
        "message [args]",
        {'"<text>"': "Post to the web page", '"<player>" <text>': "Write to one player"},
    ),
    "help": ("help [command]", {"<command>": "Command to display detailed help information for"}),
}


def help_lines(topic: str, server_name: str, dialect: str = "classic") -> list[str]:
    if not topic:
        return [
            f"Help information for {server_name} commands.",
            "",
            "For more information on a command, type 'help <command>'.",
            "",
            "Available commands:",
            *_columns(_OVERVIEW | _EXTRA_COMMANDS.get(dialect, {})),
        ]
    command = _ALIASES.get(topic.lower(), topic.lower())
    if command not in _TOPICS:
        raise Refusal("unknown_topic", "send help alone for the list of commands", topic)
    usage, arguments = _TOPICS[command]
    lines = [f"Help information for command '{command}'.", "", f"usage: {usage}"]
    if arguments:
        lines += ["", "Valid options and arguments:", *(f"  {row}" for row in _columns(arguments))]
    if command == "logout":
        lines += ["", "Command aliases: " + ", ".join(f"'{word}'" for word in LOGOUT_ALIASES)]
    return lines


def _columns(rows: dict[str, str]) -> list[str]:
    width = max(map(len, rows)) + 4
    return [f"{term:<{width}}: {meaning}" for term, meaning in rows.items()]

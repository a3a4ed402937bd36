"""Provides a scripted HexChess client that shares no code with the server, and common steps."""

from tests.support.client import Client

NAMES = ("ant", "bee", "cat")


def units(text):
    return len(text.encode("utf-16-le")) // 2


def framed(signature, payload):
    return f"{signature} cx {15 + units(payload):08x}{payload}"


def announced(text):
    return text, ("Ckm", text)


def verdict(text):
    return ("Lob", f"*{text}"), text


class Player(Client):
    """A HexChess client.

    It reads a `Txt` frame as its payload, and any other frame as a pair of signature and payload.
    """

    def __init__(self, port):
        super().__init__(port, end="")

    def say(self, signature, payload=""):
        self.send(framed(signature, payload))

    def raw_frame(self):
        data = self.file.read(15)
        assert len(data) == 15, f"the server closed after {data!r}"
        missing = int(data[7:], 16) - 15
        parts = [data]
        while missing > 0:
            lead = self.file.read(1)
            size = 1 + (lead[0] >= 0xC0) + (lead[0] >= 0xE0) + (lead[0] >= 0xF0)
            parts += (lead, self.file.read(size - 1))
            missing -= 2 if size == 4 else 1
        return b"".join(parts).decode()

    def line(self):
        frame = self.raw_frame()
        return frame[15:] if frame.startswith("Txt") else (frame[:3], frame[15:])

    def ask(self, signature, payload=""):
        self.say(signature, payload)
        return self.line()

    def skip_to(self, signature):
        while not (frame := self.raw_frame()).startswith(signature):
            pass
        return frame[15:]

    def field(self):
        signature, payload = self.line()
        assert signature == "Fld"
        return payload

    def listing(self, name):
        self.say("Get", name)
        return self.lines(10)

    def expect_nothing(self):
        # This request passes through the lobby, which a `Bel` frame does not.
        self.say("Get", "#players")
        assert str(self.line()).startswith("PLAYERS:")


def named(stack, name):
    player = stack.connect("hexchess", kind=Player)
    assert player.ask("Nam", name) == f"Your username is : {name}"
    return player


def sit_down(players, lobby=0):
    """Start a game, and read all that the players are sent."""
    for player in players:
        assert player.ask("Lob", str(lobby)) == f"You have joined lobby number: {lobby}"
    for player in players:
        player.skip_to("Fld")
    return players


def in_game(stack, names=NAMES):
    return sit_down([named(stack, name) for name in names])


def play(mover, move, table):
    """Make a legal move that captures no king, and return whose turn it then is."""
    mover.say("Mov", f"* {move}")
    mover.expect(*verdict("valid move"))
    for player in table:
        turn, _ = player.lines(2)
        assert player.field().startswith(f"{move}.")
        assert player.line().endswith(f": {move}\n")
    return turn

"""Provides a scripted Okey client, and the steps that many Okey tests share."""

from collections import Counter

from games.okey import position
from games.okey.tiles import ALL_TILES
from shared.realms.okey.tokens import decode, encode
from tests.support.client import Client

QUICK = {"line_gap_ms": 1, "idle_seconds": 300}
NAMES = ("ant", "bee", "cat", "dog")
NO_STACKS = encode([""] * 4)
PATIENCE = "It is not your turn.. have some patience"


def tiles(text):
    """Return the tiles that a short text describes.

    `r7` is 7:RED, and b, y and k are the other colours. `J` is a joker, and `.` is an empty slot.
    """
    colours = {"r": "RED", "b": "BLUE", "y": "YELLOW", "k": "BLACK"}
    special = {"J": "0:RED", ".": None}
    return [special[w] if w in special else f"{w[1:]}:{colours[w[0]]}" for w in text.split()]


HANDS = [
    tiles("r1 r2 r3 r4 b1 b2 b3 b4 y1 y2 y3 k1 k2 k3 k13"),
    tiles("r1 r3 r5 r7 r9 r11 r13 b2 b4 b6 b8 b10 b12 J"),
    tiles("y1 y3 y5 y7 y9 y11 y13 k2 k4 k6 k8 k10 k12 r6"),
    tiles("b1 b3 b5 b7 b9 b11 b13 y2 y4 y6 y8 y10 y12 r8"),
]
WINNING = tiles("r1 r2 r3 r4 . b1 b2 b3 b4 . . . y1 y2 y3 . k1 k2 k3")
SPARE = HANDS[0][-1]


def fix_deal(monkeypatch, hands=HANDS, first_draws=()):
    rest = Counter(ALL_TILES) - Counter([*first_draws, *(tile for hand in hands for tile in hand)])
    main = [*first_draws, *rest.elements()]
    assert len(main) == 49
    monkeypatch.setattr(position, "deal", lambda chance: (hands, main[::-1]))
    return main


class OkeyClient(Client):
    """An Okey client that ignores the server's pings."""

    def __init__(self, port):
        super().__init__(port, end="\r\n")

    def raw_line(self):
        while (line := super().raw_line()) == b"PING\r\n":
            pass
        return line

    def say(self, *tokens):
        self.send(encode(tokens))

    def hear(self):
        return decode(self.line())

    def request(self, *tokens):
        """Send a request and return the arguments of its response, skipping all lines before it."""
        self.say(*tokens)
        return decode(self.skip_to(f"+{tokens[0]}"))[1:]

    def unread(self):
        """Return all lines that the lobby has sent so far."""
        self.send("LGAM r")
        lines = []
        while not (line := self.line()).startswith("+LGAM r"):
            lines.append(line)
        return lines

    def await_deal(self):
        self.rack = decode(decode(self.skip_to("STRT"))[1])
        self.hand = [tile for tile in self.rack if tile]

    def draw(self, source="m"):
        (tile,) = self.request("DRAW", source)
        self.hand += filter(None, [tile])
        return tile

    def discard(self):
        return self.request("PUTT", self.hand.pop(), encode(self.hand))

    def win_by_cheating(self):
        rack = decode(self.request("WINC")[0])
        spare, rack[19] = rack[19], ""
        assert self.request("PUTT", spare, encode(rack)) == ["t", "t"]


def connect(stack):
    return stack.connect("okey", kind=OkeyClient)


def logged_in(stack, name):
    client = connect(stack)
    assert client.request("LOGI", name) == [name]
    return client


def seated(stack, names=NAMES, lobby="1"):
    players = [logged_in(stack, name) for name in names]
    for player in players:
        assert player.request("JLOB", lobby)[0] == "t"
    for player in players:
        player.unread()
    return players


def start(players):
    for player in players:
        player.request("REDY")
    for player in players:
        player.await_deal()
    return players


def in_game(stack, names=NAMES, lobby="1"):
    return start(seated(stack, names, lobby))


def from_starter(players):
    first = max(range(4), key=lambda seat: len(players[seat].hand))
    return players[first:] + players[:first]

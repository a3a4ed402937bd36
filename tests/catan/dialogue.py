"""Provides a scripted Catan client, and the steps that the Catan tests share."""

import json

from bots.catan.knowledge import Knowledge
from bots.catan.requests import request
from bots.catan.tactics import Tactics
from games.catan import actions
from shared.realms.catan.dialects import DIALECTS, with_plain_keys
from tests.support.client import Client

COLOURS = ("Rot", "Orange", "Blau", "Weiß")
FORBIDDEN = "Unzulässige Aktion"


class Guest(Client):
    def __init__(self, port, speaks="0.3"):
        super().__init__(port)
        self.dialect = DIALECTS[speaks]
        self.known = Knowledge(self.dialect)
        self.greeting = self.message()

    def message(self):
        message = json.loads(self.line())
        [(kind, body)] = with_plain_keys(message).items()
        if isinstance(body, dict):
            self.known.hear(kind, with_plain_keys(body))
        return message

    def write(self, kind, **body):
        self.send(json.dumps({kind: body}))

    def until_answer(self):
        """Return the messages before the next answer, and "OK" or the text of the refusal."""
        heard = []
        while True:
            match self.message():
                case {"OK": {}}:
                    return heard, "OK"
                case {"Serverantwort": text} | {"Fehler": {"Meldung": text}}:
                    return heard, text
                case message:
                    heard.append(message)

    def request(self, kind, **body):
        self.write(kind, **body)
        return self.until_answer()[1]

    def do(self, action):
        kind, body = request(action, self.dialect)
        assert self.request(kind, **body) == "OK"

    def news(self):
        """Return all messages that the server has sent so far.

        To find their end, the client sends a request that is always refused.
        """
        self.write("Handel abbrechen", **{"Handel id": 0})
        return self.until_answer()[0]


def greeted(stack, dialect="0.3", version="test"):
    guest = stack.connect("catan", dialect, kind=Guest, speaks=dialect)
    guest.write("Hallo", Version=version)
    guest.welcome = guest.news()
    return guest


def get_ready(guest, name=None):
    number = guest.known.id
    assert guest.request("Spieler", Name=name or f"p{number}", Farbe=COLOURS[number - 1]) == "OK"
    assert guest.request("Spiel starten") == "OK"


def started(stack, dialects=("0.3",) * 3, version="test", name=None):
    guests = [greeted(stack, dialect, version) for dialect in dialects]
    for guest in guests:
        get_ready(guest, name)
    return guests


def idle_until(guests, chance, status, holds=lambda: True):
    """Make only the forced moves until a player has this status, and return that player."""
    while True:
        for guest in guests:
            guest.news()
        guest = next(guest for guest in guests if guest.known.me.status != "wait")
        if guest.known.me.status == status and holds():
            return guest
        is_free = guest.known.me.status == "trade_or_build"
        guest.do(actions.EndTurn() if is_free else Tactics(guest.known, chance).choose())


def offer_to_all(guests, chance):
    """Play on until an offer is open that the first of the rivals can accept."""

    def all_hold_two_kinds():
        return all(len(guest.known.me.hand) > 1 for guest in guests)

    trader = idle_until(guests, chance, "trade_or_build", all_hold_two_kinds)
    rivals = [guest for guest in guests if guest is not trader]
    wanted = min(rivals[0].known.me.hand)
    given = min(trader.known.me.hand.keys() - {wanted})
    trader.do(actions.MakeOffer({given: 1}, {wanted: 1}))
    return trader, rivals


def summarise(messages):
    """Return the type of each message, or for a status update the player's id and status."""
    players = (message.get("Statusupdate", {}).get("Spieler") for message in messages)
    return [
        (player["id"], player["Status"]) if player else next(iter(message))
        for message, player in zip(messages, players, strict=True)
    ]

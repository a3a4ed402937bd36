"""This module turns the messages of Catan clients into commands.

All dialects (versions of the protocol) are read in the same way, except for the x axis and for
accepting a trade offer.
"""

import re
from collections.abc import Callable

import msgspec

from games.catan import actions
from games.messages import Message, Refusal
from gateway.protocols.catan.fields import Fields
from gateway.protocols.catan.syntax import MAX_DEPTH, MAX_TOKENS
from shared.realms.catan import messages, words
from shared.realms.catan.dialects import DIALECTS, with_plain_keys
from shared.realms.catan.words import without_umlauts

MAX_NAME_CHARACTERS = messages.MAX_NAME_CHARACTERS
MAX_TEXT_CHARACTERS = 2000
_FIRST_KEY = re.compile(r'\s*+\{\s*+("(?:[^"\\]|\\.){1,80}+")\s*+:(?!\s*+[0-9])')


class Parser:
    def __init__(self, dialect: str) -> None:
        self._name = dialect
        self._dialect = DIALECTS[dialect]
        readers: dict[str, Callable[[Fields], Message]] = {
            "Hallo": self._hello,
            "Spieler": _choose,
            "Spiel starten": lambda _: messages.Ready(),
            "Chatnachricht senden": _chat,
            "Würfeln": lambda _: actions.Roll(),
            "Karten abgeben": lambda body: actions.Discard(body.resources("Abgeben")),
            "Räuber versetzen": lambda body: actions.MoveRobber(*_robber_target(body)),
            "Bauen": _build,
            "Entwicklungskarte kaufen": lambda _: actions.BuyCard(),
            "Zug beenden": lambda _: actions.EndTurn(),
            "Ritter ausspielen": lambda body: actions.PlayKnight(*_robber_target(body)),
            "Straßenbaukarte ausspielen": _road_building,
            "Monopol": lambda body: actions.PlayMonopoly(body.word("Rohstoff", words.RESOURCES)),
            "Erfindung": lambda body: actions.PlayYearOfPlenty(body.resources("Rohstoffe")),
            "Seehandel": lambda body: actions.TradeWithBank(*_trade_terms(body)),
            "Handel anbieten": lambda body: actions.MakeOffer(*_trade_terms(body)),
            "Handel annehmen": self._answer,
            "Handel abschließen": _conclude,
            "Handel abbrechen": lambda body: actions.CancelOffer(body.id("Handel id")),
        }
        self._readers = with_plain_keys(readers)

    def parse(self, frame: str) -> Message:
        try:
            message = msgspec.json.decode(frame)
        except (ValueError, RecursionError) as error:
            limits = f"at most {MAX_DEPTH} levels and {MAX_TOKENS} tokens"
            raise Refusal("malformed", f"expected one JSON object of {limits}: {error}") from None
        if not isinstance(message, dict):
            raise Refusal("malformed", 'a message is a JSON object, such as {"Würfeln":{}}')
        kinds = [key for key in message if without_umlauts(key) in self._readers]
        if len(kinds) != 1:
            raise Refusal("malformed", "exactly one key must be a client's message type; mind case")
        [kind] = kinds
        if not isinstance(body := message[kind], dict):
            raise Refusal("malformed", f'the value of "{kind}" must be an object, if only {{}}')
        read: Callable[[Fields], Message] = self._readers[without_umlauts(kind)]
        return read(Fields(kind, body, self._dialect))

    def begins_message(self, line: str) -> bool:
        """Return true if the line opens an object whose first key is a message type.

        No object inside a message starts like that, except with `"Spieler":id`, which `_FIRST_KEY`
        does not match.
        """
        first = _FIRST_KEY.match(line)
        try:
            return bool(first and without_umlauts(msgspec.json.decode(first[1])) in self._readers)
        except ValueError:
            return False

    def _hello(self, body: Fields) -> Message:
        is_bot = body.has("Version") and "(KI)" in body.text("Version", MAX_TEXT_CHARACTERS)
        return messages.Hello(self._name, is_bot)

    def _answer(self, body: Fields) -> Message:
        accept = body.flag("Annehmen", default=True)
        return actions.AnswerOffer(body.id("Handel id"), accept, self._dialect.since_1_0)


def _choose(body: Fields) -> Message:
    name = body.text("Name", MAX_NAME_CHARACTERS)
    return messages.Choose(name, body.word("Farbe", words.COLOURS))


def _chat(body: Fields) -> Message:
    return messages.Chat(body.text("Nachricht", MAX_TEXT_CHARACTERS))


def _build(body: Fields) -> Message:
    piece = body.word("Typ", words.PIECES)
    return actions.Build(piece, body.place("Ort", 2 if piece == "road" else 3))


def _road_building(body: Fields) -> Message:
    keys = ("Straße 1", "Straße 2") if body.has("Straße 2") else ("Straße 1",)
    return actions.PlayRoadBuilding(tuple(body.place(key, 2) for key in keys))


def _conclude(body: Fields) -> Message:
    return actions.ConcludeTrade(body.id("Handel id"), body.id("Mitspieler"))


def _robber_target(body: Fields) -> tuple[str, int | None]:
    return body.place("Ort", 1), body.id("Ziel") if body.has("Ziel") else None


def _trade_terms(body: Fields) -> tuple[dict[str, int], dict[str, int]]:
    return body.resources("Angebot"), body.resources("Nachfrage")

"""This module turns events into the messages of the Catan server.

A client is never sent a message type that its dialect (its version of the protocol) lacks, because
that crashes real clients.
"""

from games.catan import events
from games.catan.board import FIELDS
from games.catan.goods import Counts
from games.catan.island import Island
from games.messages import Accepted
from shared._messages.common import ChatSent, Event, Refused, Said
from shared.realms.catan import words
from shared.realms.catan.dialects import Dialect, Json
from shared.realms.catan.messages import Welcomed
from shared.realms.catan.words import in_german

# This is the type of a message and its value, or None if there is no message.
Written = tuple[str, object] | None

_ERRORS = {
    "colour_taken": words.COLOUR_TAKEN,
    "cannot_pay": "Ungenügend Rohstoffe",
    "occupied": "Schon belegt",
    "deck_empty": "Es gibt keine Entwicklungskarten mehr",
}
_ENDINGS = {
    "played_out": "Spieler {} hat das Spiel gewonnen.",
    "left": "Verbindung zu einem Spieler verloren",
    "turn_limit": "Das Zuglimit ist erreicht.",
    "aborted": "Das Spiel wurde abgebrochen.",
}
# These refusals are not sent. A second hello gets no answer, and an action that the server
# substituted is answered with "OK".
_SILENT_REFUSALS = ("second_hello", events.SUBSTITUTED)
_NOBODY = -1


class Renderer:
    def __init__(self, dialect: Dialect) -> None:
        self._dialect = dialect
        self._place = dialect.write_place
        self._cards = words.PLAYABLE_CARDS | {"victory_point": dialect.victory_card}

    def render(self, event: Event) -> bytes:
        written = (
            self._general_message(event)
            or self._play_message(event)
            or self._trade_message(event)
            or self._card_message(event)
        )
        return self._dialect.line(*written) if written else b""

    def _general_message(self, event: Event) -> Written:
        since_2016 = self._dialect.since_2016
        match event:
            case events.PlayerShown():
                return "Statusupdate", {"Spieler": self._player(event)}
            case Accepted() | ChatSent():
                return ("Serverantwort", "OK") if since_2016 else ("OK", {})
            case Refused(code) if code not in _SILENT_REFUSALS:
                text = _ERRORS.get(code, "Unzulässige Aktion")
                return ("Serverantwort", text) if since_2016 else ("Fehler", {"Meldung": text})
            case Welcomed(player):
                return "Willkommen", {"id": player}
            case Said(text=text, seat=player):
                return "Chatnachricht", {"Absender": player, "Nachricht": text}
        return None

    def _play_message(self, event: Event) -> Written:
        since_2016 = self._dialect.since_2016
        match event:
            case events.Gained(_, int()) | events.Paid(_, int()) if not since_2016:
                # Version 0.3 has no message for this. A status update gives the new total.
                return None
            case events.Gained(player, resources):
                return "Ertrag", {"Spieler": player, "Rohstoffe": self._counts(resources)}
            case events.Paid(player, resources):
                return "Kosten", {"Spieler": player, "Rohstoffe": self._counts(resources)}
            case events.Rolled(player, dice):
                return "Würfelwurf", {"Spieler": player, "Wurf": dice if since_2016 else sum(dice)}
            case events.Built(player, piece, at):
                built = {"Eigentümer": player, "Typ": words.PIECES[piece], "Ort": self._place(at)}
                return "Bauvorgang", {"Gebäude": built}
            case events.RobberMoved():
                return "Räuber versetzt", self._robber_move(event)
            case events.CardBought(player, card):
                name = self._cards[card] if card else "Unbekannt" if since_2016 else None
                return "Entwicklungskarte gekauft", _without_none(
                    Spieler=player, Entwicklungskarte=name
                )
            case events.Awarded(award, player):
                return words.AWARDS[award], _without_none(Spieler=player)
            case events.Started(island):
                return "Spiel gestartet", {"Karte": self._map(island)}
            case events.Ended(reason, winner, name):
                text = _ENDINGS[reason].format(name)
                return "Spiel beendet", {"Nachricht": text, "Sieger": winner or _NOBODY}
        return None

    def _trade_message(self, event: Event) -> Written:
        match event:
            case events.Offered(player, offer, give, get):
                terms = {"Angebot": in_german(give), "Nachfrage": in_german(get)}
                return "Handelsangebot", {"Spieler": player, "Handel id": offer, **terms}
            case events.OfferAnswered(player, offer, accepted) if self._dialect.since_1_0:
                answer = {"Mitspieler": player, "Handel id": offer, "Annehmen": accepted}
                return "Handelsangebot angenommen", answer
            case events.OfferAnswered(player, offer, accepted=True):
                return "Handelsangebot angenommen", {"Spieler": player, "Handel id": offer}
            case events.OfferAnswered(player, offer, by_silence=False) | events.OfferCancelled(
                player, offer
            ):
                return "Handelsangebot abgebrochen", {"Spieler": player, "Handel id": offer}
            case events.Traded(player, partner):
                return "Handel ausgeführt", {"Spieler": player, "Mitspieler": partner}
        return None

    def _card_message(self, event: Event) -> Written:
        if not self._dialect.since_2016:
            return None
        match event:
            case events.KnightPlayed():
                return "Ritter ausspielen", self._robber_move(event)
            case events.RoadBuildingPlayed(player, edges):
                roads = {f"Straße {n}": self._place(edge) for n, edge in enumerate(edges, 1)}
                return "Straßenbaukarte ausspielen", {"Spieler": player, **roads}
            case events.MonopolyPlayed(player, resource):
                return "Monopol", {"Spieler": player, "Rohstoff": words.RESOURCES[resource]}
            case events.YearOfPlentyPlayed(player, resources):
                return "Erfindung", {"Spieler": player, "Rohstoffe": in_german(resources)}
        return None

    def _player(self, shown: events.PlayerShown) -> Json:
        colour = words.COLOURS[shown.colour] if shown.colour else None
        player = _without_none(id=shown.player, Farbe=colour, Name=shown.name) | {
            "Status": words.STATUSES[shown.status],
            "Siegpunkte": shown.points,
            "Rohstoffe": self._counts(shown.hand),
            self._dialect.knights_key: shown.knights,
            "Entwicklungskarten": self._counts(shown.cards, self._cards),
        }
        if self._dialect.omits_no_knights and not shown.knights:
            del player[self._dialect.knights_key]
        if self._dialect.since_1_0:
            player |= {word: award in shown.awards for award, word in words.AWARDS.items()}
        return player

    def _counts(self, counts: Counts | int, names: dict[str, str] = words.RESOURCES) -> object:
        if isinstance(counts, dict):
            return in_german(counts, names)
        return {"Unbekannt": counts} if self._dialect.since_2016 else counts

    def _robber_move(self, move: events.RobberMoved | events.KnightPlayed) -> Json:
        victim = move.victim or (_NOBODY if self._dialect.since_2016 else None)
        return _without_none(Spieler=move.player, Ort=self._place(move.field), Ziel=victim)

    def _map(self, island: Island) -> Json:
        return {
            "Felder": [
                _without_none(
                    Ort=self._place(field),
                    Typ=words.TERRAINS[island.terrain.get(field, "sea")],
                    Zahl=island.numbers.get(field),
                )
                for field in FIELDS
            ],
            "Gebäude": [],
            "Häfen": [
                {"Ort": self._place(site), "Typ": words.HARBOURS[kind]}
                for site, kind in island.harbours.items()
            ],
            "Räuber": self._place(island.desert),
        }


def _without_none(**fields: object) -> Json:
    return {key: value for key, value in fields.items() if value is not None}

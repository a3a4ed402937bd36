"""This module turns a Catan action into the message that a client sends for it."""

from games.catan import actions
from shared.realms.catan import words
from shared.realms.catan.dialects import Dialect, Json
from shared.realms.catan.words import in_german


def request(action: actions.CatanAction, dialect: Dialect) -> tuple[str, Json]:
    place = dialect.write_place
    match action:
        case actions.Roll():
            return "Würfeln", {}
        case actions.EndTurn():
            return "Zug beenden", {}
        case actions.BuyCard():
            return "Entwicklungskarte kaufen", {}
        case actions.Build(piece, at):
            return "Bauen", {"Typ": words.PIECES[piece], "Ort": place(at)}
        case actions.Discard(resources):
            return "Karten abgeben", {"Abgeben": in_german(resources)}
        case actions.MoveRobber(field, victim) | actions.PlayKnight(field, victim):
            is_knight = isinstance(action, actions.PlayKnight)
            target = {"Ort": place(field)} | ({"Ziel": victim} if victim else {})
            return "Ritter ausspielen" if is_knight else "Räuber versetzen", target
        case actions.PlayRoadBuilding(edges):
            roads = {f"Straße {number}": place(edge) for number, edge in enumerate(edges, 1)}
            return "Straßenbaukarte ausspielen", roads
        case actions.PlayMonopoly(resource):
            return "Monopol", {"Rohstoff": words.RESOURCES[resource]}
        case actions.PlayYearOfPlenty(resources):
            return "Erfindung", {"Rohstoffe": in_german(resources)}
        case actions.TradeWithBank(give, get) | actions.MakeOffer(give, get):
            kind = "Handel anbieten" if isinstance(action, actions.MakeOffer) else "Seehandel"
            return kind, {"Angebot": in_german(give), "Nachfrage": in_german(get)}
        case actions.AnswerOffer(offer, accept) if dialect.since_1_0:
            return "Handel annehmen", {"Handel id": offer, "Annehmen": accept}
        case actions.AnswerOffer(offer, accept=True):
            return "Handel annehmen", {"Handel id": offer}
        case actions.AnswerOffer(offer) | actions.CancelOffer(offer):
            return "Handel abbrechen", {"Handel id": offer}
        case actions.ConcludeTrade(offer, partner):
            return "Handel abschließen", {"Handel id": offer, "Mitspieler": partner}
    raise TypeError(f"{action!r} is no request")

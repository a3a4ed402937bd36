"""This module collects what one Catan player can know from the server's messages."""

from typing import Any

from games.catan import goods
from games.catan.goods import Counts
from games.catan.island import Island
from games.catan.state import Offer, Player
from shared.realms.catan import words
from shared.realms.catan.dialects import Dialect, Json, with_plain_keys


class Knowledge:
    def __init__(self, dialect: Dialect) -> None:
        self._dialect = dialect
        self.id = 0
        # The key is the player's id. Only the bot's own entry has a hand and cards.
        self.players: dict[int, Player] = {}
        self.island = Island({}, {}, {})
        self.robber = ""
        self.cards_left = goods.total(goods.DECK)
        self.offers: dict[int, Offer] = {}
        self.turn = 0  # The turns of the setup rounds count too.
        self.bought: Counts = {}  # The bot has bought these cards in this turn.
        self.has_started = False
        self.is_over = False

    @property
    def me(self) -> Player:
        return self.players[self.id]

    @property
    def everyone(self) -> list[Player]:
        return list(self.players.values())

    @property
    def rivals(self) -> list[Player]:
        return [player for player in self.players.values() if player.id != self.id]

    def hear(self, kind: str, body: Json) -> None:
        """Take in one message from the server. Its keys must be spelled without umlauts."""
        match kind:
            case "Willkommen":
                self.id, self.players = body["id"], {}
            case "Statusupdate":
                self._update(body["Spieler"])
            case "Spiel gestartet":
                self._lay_out(with_plain_keys(body["Karte"]))
            case "Spiel beendet":
                self.is_over = True
            case "Ertrag" if body["Spieler"] == self.id:
                goods.add(self.me.hand, _counts(body["Rohstoffe"]))
            case "Kosten" if body["Spieler"] == self.id:
                goods.remove(self.me.hand, _counts(body["Rohstoffe"]))
            case "Bauvorgang":
                self._build(with_plain_keys(body["Gebaeude"]))
            case "Raeuber versetzt":
                self.robber = self._place(body["Ort"])
            case "Entwicklungskarte gekauft":
                self.cards_left -= 1
                if card := words.PLAYABLE_CARDS.read(body.get("Entwicklungskarte", "")):
                    goods.add(self.bought, {card: 1})
            case "Handelsangebot":
                terms = _counts(body["Angebot"]), _counts(body["Nachfrage"])
                self.offers[body["Handel id"]] = Offer(body["Handel id"], *terms)
            case "Handelsangebot angenommen":
                self._answer(body, body.get("Annehmen", True))
            case "Handelsangebot abgebrochen":
                self._answer(body, accepted=False)
            case "Handel ausgefuehrt":  # This message does not say which offer it means.
                self.offers.clear()

    def _update(self, shown: Json) -> None:
        player = self.players.setdefault(shown["id"], Player(shown["id"] - 1, shown["id"]))
        status = words.STATUSES.read(shown["Status"]) or "wait"
        if status != player.status and status in ("place_settlement", "roll"):
            self.turn, self.bought = self.turn + 1, {}
        player.status = status
        player.colour = words.COLOURS.read(shown.get("Farbe") or "")
        if player.status == "disconnected":
            del self.players[player.id]
        elif player.id == self.id:
            player.hand = _counts(shown["Rohstoffe"])
            player.cards = _counts(shown["Entwicklungskarten"], words.PLAYABLE_CARDS)

    def _lay_out(self, board: Json) -> None:
        fields = {self._place(field["Ort"]): field for field in board["Felder"]}
        self.island = Island(
            {at: words.TERRAINS.read(field["Typ"]) or "sea" for at, field in fields.items()},
            {at: field["Zahl"] for at, field in fields.items() if "Zahl" in field},
            {self._place(h["Ort"]): words.HARBOURS.read(h["Typ"]) or "" for h in board["Haefen"]},
        )
        self.robber = self._place(board["Raeuber"])
        self.has_started = True

    def _build(self, building: Json) -> None:
        owner, place = self.players[building["Eigentuemer"]], self._place(building["Ort"])
        piece = words.PIECES.read(building["Typ"]) or "road"
        if piece == "city":
            owner.settlements.remove(place)
        owner.placed(piece).append(place)

    def _answer(self, body: Json, accepted: bool) -> None:
        player = self.players[body.get("Mitspieler") or body["Spieler"]]
        if player.status == "trade_or_build":
            self.offers.pop(body["Handel id"], None)
        elif offer := self.offers.get(body["Handel id"]):
            offer.answers[player.id] = accepted

    def _place(self, written: Any) -> str:
        return self._dialect.read_place(written) or ""


def _counts(written: Json, names: words.Words[str] = words.RESOURCES) -> Counts:
    return {key: count for word, count in written.items() if count and (key := names.read(word))}

"""This module lists Catan's drills, and says which refusals a Catan client may get.

A drill is a test of how a client handles one situation. A rival is an opponent of that client.
"""

from collections.abc import Sequence

from games.catan import events
from games.catan.state import Catan, CatanOptions
from workbench._game_adapters import GameAdapter
from workbench._game_adapters.catan.cards import RivalsCards
from workbench._game_adapters.catan.offers import RivalsOffers
from workbench._game_adapters.catan.sevens import Discard, OwnEmptyRobbery, RivalsEmptyRobbery
from workbench._general_drills import RivalDropsOut
from workbench.drill import Drill


class CalledOff(RivalDropsOut):
    """In this drill a rival leaves, and that ends the game.

    Outside a tournament, the server does not make the moves of a player who has left.
    """

    def adjust(self, options: CatanOptions) -> None:
        options.plays_for_leavers = False


class CatanAdapter(GameAdapter[Catan]):
    short_match = 12  # This is the move limit of most drills.
    # A client cannot foresee these two refusals.
    harmless_refusals = ("no_such_offer", "bank_empty")

    def is_in_seat_order(self, opening: Catan) -> bool:
        return opening.order == sorted(opening.order)

    def forgives(self, code: str) -> bool:
        """Forgive most refusals, because the course's bots find the legal moves by trying."""
        return code != events.SUBSTITUTED

    def drills(self) -> Sequence[Drill[Catan]]:
        return [
            CalledOff(
                "called-off",
                "survives a game that ends because an opponent has left",
                "A rival's status became `Verbindung verloren`, and `Spiel beendet` came with "
                "`Sieger` -1, which is no player's id.",
            ),
            Discard(
                "discard",
                "discards half its hand after a seven",
                "It held more than 7 cards at a seven. Answer the status `Karten wegen Räuber "
                "abgeben`, on anybody's turn, with `Karten abgeben` for half, rounded down.",
            ),
            OwnEmptyRobbery(
                "empty-robbery",
                "moves the robber and gets no card",
                "It moved the robber and got no card, so its `Ertrag` was empty and no `Kosten` "
                "came. Do not wait for a card: continue at its next `Statusupdate`.",
            ),
            RivalsEmptyRobbery(
                "rival-empty-robbery",
                "goes on when a rival's robbery brings no card",
                "A rival moved the robber and got no card. `Ziel` may then be missing or -1, and "
                "no `Kosten` follows.",
            ),
            RivalsCards(
                "rival-cards",
                "follows rivals who buy and play each development card",
                "A rival bought or played a development card. A bought one is hidden, and a played "
                "one moves the robber, builds roads or changes the cards that any player holds.",
            ),
            RivalsOffers(
                "offer",
                "goes on when a rival offers a trade",
                "A rival offered a trade, and then closed or withdrew it. Answer `Handelsangebot` "
                "or ignore it. An offer does not start the turn of the client.",
            ),
        ]

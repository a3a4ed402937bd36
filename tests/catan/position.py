"""Provides a Catan game that a test can arrange. The players 1 to 3 play in that order."""

from unittest.mock import patch

import msgspec
import pytest

from games.catan import RULES, actions, goods
from games.catan.island import Deal
from games.catan.state import COLOURS, CatanOptions, Entrant
from games.chance import Chance
from games.contract import Step
from games.messages import Refusal

#       A fields 5    B mountains 8   C fields 4
#    D pasture 2   E forest 10   F fields 3   G desert
#  H pasture 6  I forest 9  J mountains 11  K hills 6  L hills 11
#    M forest 3   N fields 4   O pasture 5   P mountains 12
#       Q forest 8    R hills 10    S pasture 9
# The harbour at dC takes wool, and the one at bA takes any resource.
DEAL = Deal(
    bytes([3, 4, 3, 2, 0, 3, 5, 2, 0, 4, 1, 1, 0, 3, 2, 4, 0, 1, 2]),
    bytes([2, 5, 0, 1, 3, 4, 5, 5, 5]),
)


class Position:
    def __init__(self, status="trade_or_build", bots=(), **options):
        players = [Entrant(n, f"p{n}", COLOURS[n], n in bots) for n in (1, 2, 3)]
        self.chance = Chance(1)
        self.step = Step(["p1", "p2", "p3"], self.chance)
        with (
            patch("games.catan.rules.deal", return_value=DEAL),
            patch("games.catan.rules.order_of_play", return_value=[0, 1, 2]),
        ):
            self.state = RULES.start(CatanOptions(players, **options), self.step)
        if status != "place_settlement":
            self.state.turn, self[1].status = 1, status

    def __getitem__(self, player):
        return self.state.players[player - 1]

    def give(self, player, **resources):
        goods.remove(self.state.bank, resources)
        goods.add(self[player].hand, resources)

    def do(self, player, action):
        self.step = Step(self.step.names, self.chance)
        RULES.act(self.state, player - 1, action, self.step)

    def roll(self, total, player=1):
        with patch("games.catan.production.throw_dice", return_value=(total // 2, -(-total // 2))):
            self.do(player, actions.Roll())

    def time_out(self):
        self.step = Step(self.step.names, self.chance)
        RULES.time_out(self.state, self.step)

    def refusal(self, player, action):
        before = msgspec.msgpack.encode((self.state, self.chance))
        with pytest.raises(Refusal) as refused:
            self.do(player, action)
        assert msgspec.msgpack.encode((self.state, self.chance)) == before
        assert not self.step.events
        return refused.value.event.code

    def heard(self, player, kind=object):
        told = (event for audience, event in self.step.events if audience >> (player - 1) & 1)
        return [event for event in told if isinstance(event, kind)]

    def last_events(self, player=1):
        """Return the events of the last step, each as its type and the player whom it is about."""
        told = [f"{type(e).__name__}{getattr(e, 'player', '')}" for e in self.heard(player)]
        return " ".join(told).replace("PlayerShown", "Shown")

"""Plays seeded random games and checks the invariants after every action.

For a long run: python -m tests.catan.random_games 1000
"""

import random
import sys
from collections import Counter
from functools import lru_cache
from itertools import combinations

import msgspec

from games.catan import RULES, actions, events
from games.catan.board import EDGES, FIELDS, VERTICES
from games.catan.goods import RESOURCES
from games.catan.state import REVISION, Catan, CatanOptions
from games.chance import Chance
from games.contract import Step
from games.messages import Accepted, Refusal

PLAYED = {
    events.KnightPlayed: "knight",
    events.RoadBuildingPlayed: "road_building",
    events.MonopolyPlayed: "monopoly",
    events.YearOfPlentyPlayed: "year_of_plenty",
}
FULL_DECK = Counter(knight=14, victory_point=5, road_building=2, monopoly=2, year_of_plenty=2)
EAGERNESS = {actions.Build: 20, actions.ConcludeTrade: 10, actions.MakeOffer: 0.3}
encode = msgspec.msgpack.encode


class Audit:
    """Keeps its own count of the game, using only the events that each seat is told."""

    def __init__(self, players):
        self.hands = [Counter() for _ in range(players)]
        self.played = Counter()
        self.holders = {}

    def hear(self, step):
        for audience, event in step.events:
            match event:
                case events.Gained(player, dict(cards)) if audience >> (player - 1) & 1:
                    self.hands[player - 1].update(cards)
                case events.Paid(player, dict(cards)) if audience >> (player - 1) & 1:
                    self.hands[player - 1].subtract(cards)
                case events.PlayerShown(player, hand=dict()) | events.CardBought(player, str()):
                    assert audience == 1 << (player - 1), "a secret has left its owner"
                case events.Awarded(award, player):
                    self.holders[award] = player
                case _ if type(event) in PLAYED:
                    self.played[PLAYED[type(event)]] += 1

    def check(self, state):
        players = state.players
        for resource in RESOURCES:
            piles = [pile.get(resource, 0) for pile in (state.bank, *(p.hand for p in players))]
            assert sum(piles) == 19 and min(piles) >= 0
        for card, count in FULL_DECK.items():
            piles = [pile.get(card, 0) for pile in (state.deck, *(p.cards for p in players))]
            assert sum(piles) + self.played[card] == count and min(piles) >= 0
        for player, hand in zip(players, self.hands, strict=True):
            assert player.hand == {resource: count for resource, count in hand.items() if count}
            assert len(player.roads) <= 15
            assert len(player.settlements) <= 5
            assert len(player.cities) <= 4
            recount = len(player.settlements) + 2 * len(player.cities)
            recount += 2 * list(self.holders.values()).count(player.id)
            assert player.points == recount + player.cards.get("victory_point", 0)
        lengths = checked_board(tuple((tuple(p.roads), tuple(p.buildings)) for p in players))
        self.check_award("longest_road", lengths, 5)
        self.check_award("largest_army", [player.knights for player in players], 3)
        assert (state.winner is not None) == (state.current.points >= 10)

    def check_award(self, award, sizes, least):
        if holder := self.holders.get(award):
            assert sizes[holder - 1] == max(sizes) >= least
        else:
            assert max(sizes) < least or sizes.count(max(sizes)) > 1


@lru_cache(maxsize=1)
def checked_board(pieces):
    """Check the distance rule, and return the length of each player's longest road."""
    roads = [road for own, _ in pieces for road in own]
    buildings = [vertex for _, own in pieces for vertex in own]
    assert len(set(roads)) == len(roads)
    assert all(len(set(one) & set(other)) < 2 for one, other in combinations(buildings, 2))
    return [longest_road_length(own, frozenset(buildings) - set(built)) for own, built in pieces]


@lru_cache(maxsize=16)
def longest_road_length(roads, blocked):
    """Return the length of the longest road. Unlike the rules, this searches breadth first."""
    ends = {road: [v for v in VERTICES if road[0] in v and road[1] in v] for road in roads}
    trails, length = {(frozenset([road]), end) for road in roads for end in ends[road]}, 0
    while trails:
        length += 1
        trails = {
            (used | {road}, ends[road][ends[road][0] == tip])
            for used, tip in trails
            if tip not in blocked
            for road in roads
            if road not in used and tip in ends[road]
        }
    return length


def random_action(dice):
    """Return a random action that is well formed and most likely illegal."""

    def some():
        return {name: dice.randint(1, 4) for name in dice.sample(RESOURCES, dice.randint(0, 2))}

    makers = [
        actions.Roll,
        actions.BuyCard,
        lambda: actions.Build("road", dice.choice(EDGES)),
        lambda: actions.Build(dice.choice(["settlement", "city"]), dice.choice(VERTICES)),
        lambda: actions.Discard(some()),
        lambda: actions.MoveRobber(dice.choice(FIELDS), dice.randint(0, 5)),
        lambda: actions.PlayKnight(dice.choice(FIELDS), dice.randint(0, 5)),
        lambda: actions.PlayRoadBuilding(tuple(dice.choices(EDGES, k=2))),
        lambda: actions.PlayYearOfPlenty(some()),
        lambda: actions.TradeWithBank(some(), some()),
        lambda: actions.MakeOffer(some(), some()),
        lambda: actions.AnswerOffer(dice.randint(0, 30)),
        lambda: actions.ConcludeTrade(dice.randint(0, 30), dice.randint(0, 5)),
    ]
    return dice.choice(makers)()


def legal_move(state, dice):
    seats = [p.seat for p in state.players if p.status != "wait" or state.offers]
    seat = dice.choice(seats)
    by_kind = {}
    for action in RULES.legal_actions(state, seat):
        by_kind.setdefault(type(action), []).append(action)
    [kind] = dice.choices(list(by_kind), [EAGERNESS.get(kind, 1) for kind in by_kind])
    return seat, dice.choice(by_kind[kind])


def play_game(seed):
    """Play one game, and return how often each kind of action and ending occurred."""
    dice, chance, names = random.Random(seed), Chance(seed), list("abcd"[: 3 + seed % 2])
    step, audit, seen = Step(names, chance), Audit(len(names)), Counter()
    state = RULES.start(CatanOptions(max_turns=2000, revision=REVISION), step)
    while step.outcome is None:
        step = Step(names, chance)
        if dice.random() < 0.15:
            seat, action = dice.randrange(len(names)), random_action(dice)
            before = encode((state, chance))
            try:
                RULES.act(state, seat, action, step)
            except Refusal:
                assert (encode((state, chance)), step.events) == (before, [])
                state = msgspec.msgpack.decode(encode(state), type=Catan)
                seen["refused"] += 1
                continue
        else:
            seat, action = legal_move(state, dice)
            RULES.act(state, seat, action, step)
        assert step.events[-1] == (1 << seat, Accepted())
        audit.hear(step)
        audit.check(state)
        seen.update([type(action).__name__, "actions"])
    seen[step.outcome.reason] += 1
    return seen


if __name__ == "__main__":
    totals = Counter()
    for game_seed in range(int(sys.argv[1])):
        try:
            totals += play_game(game_seed)
        except Exception as error:
            error.add_note(f"in the game with seed {game_seed}")
            raise
    print(*(f"{count:>9} {name}" for name, count in totals.most_common()), sep="\n")

"""This module has the rules for a roll of seven: discarding, moving the robber and stealing."""

from collections.abc import Sequence

from games.catan import events, goods
from games.catan.board import LAND
from games.catan.goods import Counts
from games.catan.play import Play, require_goods, require_status
from games.catan.state import Player
from games.messages import Refusal

HAND_LIMIT = 7


def call_for_discards(play: Play) -> None:
    roller = play.state.current
    over_limit = [player for player in play.state.players if goods.total(player.hand) > HAND_LIMIT]
    if roller not in over_limit:
        play.show(roller, "wait" if over_limit else "move_robber")
    for player in over_limit:
        play.show(player, "discard")


def owed(player: Player) -> int:
    """Return how many cards the player must discard."""
    return goods.total(player.hand) // 2


def random_discard(play: Play, player: Player) -> Counts:
    return goods.pick(player.hand, owed(player), play.step.chance)


def discard(play: Play, player: Player, resources: Counts) -> None:
    require_status(player, "discard")
    try:
        if (count := goods.total(resources)) != owed(player):
            raise Refusal("miscounted", f"you must discard {owed(player)} cards, not {count}")
        require_goods(player, resources)
    except Refusal as refusal:
        if not play.may_help(player):
            raise
        play.note_substitute(player, refusal.event.reason)
        resources = random_discard(play, player)
    play.pay(player, resources, seen_by=[player])
    play.show(player, "wait")
    if play.state.phase != "discard":
        play.show(play.state.current, "move_robber")


def destinations(robber: str) -> list[str]:
    return [field for field in LAND if field != robber]


def require_destination(play: Play, field: str) -> None:
    if field not in destinations(play.state.robber):
        raise Refusal("bad_site", f"the robber must go to another land field, not to {field}")


def move(play: Play, player: Player, field: str, victim_id: int | None) -> None:
    require_status(player, "move_robber")
    try:
        require_destination(play, field)
    except Refusal as refusal:
        if not play.may_help(player):
            raise
        play.note_substitute(player, refusal.event.reason)
        if play.state.revision > 1:
            field, victim_id = play.step.chance.choice(_worth_robbing(play, player)), None
        else:
            field = play.step.chance.choice(destinations(play.state.robber))
    rob(play, player, field, choose_victim(play, player, field, victim_id))
    play.show(player, "trade_or_build")


def _worth_robbing(play: Play, thief: Player) -> list[str]:
    """Return the best fields for the robber.

    Those are the fields next to a rival who has cards, preferably ones where the thief has no
    building.
    """
    fields = destinations(play.state.robber)
    with_cards = [rival for rival in play.state.rivals(thief) if rival.hand]
    paying = [field for field in fields if settled_at(with_cards, field)]
    return [field for field in paying if not settled_at([thief], field)] or paying or fields


def settled_at(players: Sequence[Player], field: str) -> list[Player]:
    return [player for player in players if any(field in vertex for vertex in player.buildings)]


def choose_victim(play: Play, thief: Player, field: str, wanted_id: int | None) -> Player | None:
    rivals = settled_at(play.state.rivals(thief), field)
    for rival in rivals:
        if rival.id == wanted_id:
            return rival
    with_cards = [rival for rival in rivals if rival.hand]
    if with_cards and wanted_id is not None and wanted_id > 0:
        play.note_substitute(thief, f"player {wanted_id} is no rival with a building at {field}")
    return play.step.chance.choice(with_cards) if with_cards else None


def rob(play: Play, thief: Player, field: str, victim: Player | None) -> None:
    play.state.robber = field
    play.step.announce(events.RobberMoved(thief.id, field, victim.id if victim else None))
    if victim and victim.hand:
        loot = goods.pick(victim.hand, 1, play.step.chance)
        play.pay(victim, loot, seen_by=[thief, victim])
        play.gain(thief, loot, seen_by=[thief, victim])
        play.show(victim)
    elif play.state.revision > 1:  # Some bots wait for the stolen card even if there is none.
        play.step.tell(thief.seat, events.Gained(thief.id, {}))

"""This module rolls the dice, and hands out the resources that the land produces."""

from games.catan import events, goods, robber
from games.catan.board import CORNERS, LAND
from games.catan.goods import RESOURCES, Counts
from games.catan.island import YIELDS
from games.catan.play import Play, require_status
from games.catan.state import Catan, Player
from games.chance import Chance


def throw_dice(chance: Chance) -> tuple[int, int]:
    return 1 + chance.below(6), 1 + chance.below(6)


def roll(play: Play, player: Player) -> None:
    require_status(player, "roll")
    state = play.state
    dice = state.dice = throw_dice(play.step.chance)
    play.step.announce(events.Rolled(player.id, dice))
    if sum(dice) == 7:
        robber.call_for_discards(play)
        return
    claims = _claims(state, sum(dice))
    _limit_to_bank(list(claims.values()), state.bank)
    for seat, claim in claims.items():
        if claim:
            play.gain(state.players[seat], claim)
    play.show(player, "trade_or_build")


def _claims(state: Catan, number: int) -> dict[int, Counts]:
    """Return the resources that each seat earns from this number.

    The seats are ordered by their fields on the map, from top to bottom and then from left to
    right, because the original server reports them in that order.
    """
    island = state.island
    claims: dict[int, Counts] = {}
    for field in LAND:
        if island.numbers.get(field) != number or field == state.robber:
            continue
        resource = YIELDS[island.terrain[field]]
        for vertex in CORNERS[field]:
            for player in state.players:
                if count := (vertex in player.settlements) + 2 * (vertex in player.cities):
                    goods.add(claims.setdefault(player.seat, {}), {resource: count})
    return claims


def _limit_to_bank(claims: list[Counts], bank: Counts) -> None:
    for resource in RESOURCES:
        claimants = [claim for claim in claims if resource in claim]
        left = bank.get(resource, 0)
        if sum(claim[resource] for claim in claimants) <= left:
            continue
        for claim in claimants:
            if left and len(claimants) == 1:
                claim[resource] = left
            else:
                del claim[resource]

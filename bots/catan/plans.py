"""This module rates places on the Catan board, and chooses what a bot saves its cards for."""

from bots.catan.knowledge import Knowledge
from games.catan.awards import longest_trail
from games.catan.board import EDGES_AT, ENDS, far_end
from games.catan.goods import CARD_COST, COSTS, STOCK, Counts, total
from games.catan.placement import free_vertices, rival_buildings, road_sites, sites


def pips(known: Knowledge, field: str) -> int:
    """Return in how many of the 36 rolls of two dice the field produces a resource."""
    number = known.island.numbers.get(field)
    return 6 - abs(7 - number) if number else 0


def worth(known: Knowledge, vertex: str) -> int:
    """Rate a place for a building by how often it produces, and by the new resources it brings."""
    terrain = known.island.terrain
    owned = {terrain[field] for built in known.me.buildings for field in built}
    new_kinds = {terrain[field] for field in vertex if pips(known, field)} - owned
    return sum(pips(known, field) for field in vertex) + 2 * len(new_kinds)


def best_road(known: Knowledge, edges: list[str], planned: tuple[str, ...] = ()) -> str:
    """Return the edge that leads towards the best free place for a settlement.

    If no such place is left, return the edge that makes the longest road.
    """
    players, me = known.everyone, known.me
    blocked = rival_buildings(players, me)
    taken = {*planned, *(road for player in players for road in player.roads)}
    free = set(free_vertices(players)) if len(me.settlements) < STOCK["settlement"] else set()
    reached = {vertex for road in (*me.roads, *planned) for vertex in ENDS[road]}

    def reachable_worth(vertex: str, roads_left: int) -> float:
        if vertex in blocked or vertex in reached or vertex in me.buildings:
            return 0
        onward = [far_end(e, vertex) for e in EDGES_AT[vertex] if roads_left and e not in taken]
        beyond = max((reachable_worth(other, roads_left - 1) for other in onward), default=0) / 2
        return max(worth(known, vertex) + 1 if vertex in free else 0, beyond)

    def score(edge: str) -> tuple[float, int]:
        trail = longest_trail([*me.roads, *planned, edge], blocked)
        return max(reachable_worth(vertex, 2) for vertex in ENDS[edge]), trail

    return max(edges, key=score)


def wants_road(known: Knowledge) -> bool:
    players, me = known.everyone, known.me
    return bool(road_sites(players, me)) and not sites(players, me, "settlement")


def goal(known: Knowledge) -> Counts:
    """Return the cost of the useful purchase for which the bot lacks the fewest cards."""
    players, me = known.everyone, known.me
    costs = [COSTS[piece] for piece in ("city", "settlement") if sites(players, me, piece)]
    if wants_road(known) and len(me.settlements) < STOCK["settlement"]:
        costs.append(COSTS["road"])
    if known.cards_left and len(costs) < 2:
        costs.append(CARD_COST)
    return min(costs, key=lambda cost: total(beyond(cost, me.hand)), default=COSTS["road"])


def beyond(these: Counts, those: Counts) -> Counts:
    """Return what is left of `these` when `those` are taken away."""
    return {kind: left for kind, n in these.items() if (left := n - those.get(kind, 0)) > 0}

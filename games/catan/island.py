"""This module sets up the terrain, numbers and harbours, which are shuffled for each game."""

from collections.abc import Iterable
from functools import lru_cache

from msgspec import Struct

from games.catan.board import ENDS, LAND, place_of
from games.catan.goods import RESOURCES
from games.chance import Chance

YIELDS = {
    "forest": "lumber",
    "hills": "brick",
    "pasture": "wool",
    "fields": "grain",
    "mountains": "ore",
}
TERRAINS = (*YIELDS, "desert")
HARBOURS = (*RESOURCES, "any")
# Each site is a sea field and then a land field.
HARBOUR_SITES = ("dC", "bA", "eD", "hL", "iH", "lL", "mM", "rS", "pR")
_TERRAIN_COUNTS = (4, 3, 4, 4, 3, 1)
_HARBOUR_COUNTS = (1, 1, 1, 1, 1, 4)
_SPIRAL = "ADHMQRSPLGCBEINOKFJ"
_NUMBERS = (5, 2, 6, 3, 8, 10, 9, 12, 11, 4, 8, 10, 9, 4, 5, 6, 3, 11)


class Island(Struct, frozen=True):
    terrain: dict[str, str]  # This maps each land field to its terrain.
    numbers: dict[str, int]  # The desert has no number.
    harbours: dict[str, str]  # This maps each harbour's site to a resource, or to "any".

    @property
    def desert(self) -> str:
        return next(field for field, terrain in self.terrain.items() if terrain == "desert")

    def rates(self, resource: str, vertices: Iterable[str]) -> set[int]:
        """Return the rates at which the bank trades `resource` with the owner of `vertices`.

        A rate is the number of cards that the player gives for one card.
        """
        built = set(vertices)
        return {4} | {
            3 if kind == "any" else 2
            for site, kind in self.harbours.items()
            if kind in (resource, "any") and not built.isdisjoint(ENDS[place_of(site) or site])
        }


class Deal(Struct, frozen=True, array_like=True, gc=False):
    """A deal is the compact form of an island, which is stored again with every action."""

    terrain: bytes  # This has an index into `TERRAINS` for each field of `LAND`.
    harbours: bytes  # This has an index into `HARBOURS` for each of the `HARBOUR_SITES`.


def deal(chance: Chance) -> Deal:
    return Deal(_shuffled(_TERRAIN_COUNTS, chance), _shuffled(_HARBOUR_COUNTS, chance))


def _shuffled(counts: tuple[int, ...], chance: Chance) -> bytes:
    indexes = [index for index, count in enumerate(counts) for _ in range(count)]
    chance.shuffle(indexes)
    return bytes(indexes)


@lru_cache(maxsize=4096)
def island_of(dealt: Deal) -> Island:
    terrain = {field: TERRAINS[index] for field, index in zip(LAND, dealt.terrain, strict=True)}
    producing = [field for field in _SPIRAL if terrain[field] != "desert"]
    kinds = [HARBOURS[index] for index in dealt.harbours]
    return Island(
        terrain,
        dict(zip(producing, _NUMBERS, strict=True)),
        dict(zip(HARBOUR_SITES, kinds, strict=True)),
    )

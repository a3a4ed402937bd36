"""What is dealt anew for each game: terrain, numbers and harbours."""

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
HARBOUR_SITES = ("dC", "bA", "eD", "hL", "iH", "lL", "mM", "rS", "pR")  # the sea field first
_TERRAIN_COUNTS = (4, 3, 4, 4, 3, 1)
_HARBOUR_COUNTS = (1, 1, 1, 1, 1, 4)
_SPIRAL = "ADHMQRSPLGCBEINOKFJ"
_NUMBERS = (5, 2, 6, 3, 8, 10, 9, 12, 11, 4, 8, 10, 9, 4, 5, 6, 3, 11)


class Island(Struct, frozen=True):
    terrain: dict[str, str]  # by land field
    numbers: dict[str, int]  # the desert has none
    harbours: dict[str, str]  # by site: a resource, or "any"

    @property
    def desert(self) -> str:
        return next(field for field, terrain in self.terrain.items() if terrain == "desert")

    def rates(self, resource: str, vertices: Iterable[str]) -> set[int]:
        """How many of `resource` the bank takes for one card, from who has built there."""
        built = set(vertices)
        return {4} | {
            3 if kind == "any" else 2
            for site, kind in self.harbours.items()
            if kind in (resource, "any") and not built.isdisjoint(ENDS[place_of(site) or site])
        }


class Deal(Struct, frozen=True, array_like=True, gc=False):
    """An island as it is stored with every action."""

    terrain: bytes  # an index into `TERRAINS` for each of `LAND`
    harbours: bytes  # an index into `HARBOURS` for each of `HARBOUR_SITES`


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

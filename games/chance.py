"""This random generator's whole state is one integer, so it can be stored with its match."""

from collections.abc import MutableSequence, Sequence
from typing import TypeVar

from msgspec import Struct

T = TypeVar("T")
_MASK = (1 << 64) - 1


class Chance(Struct, array_like=True, gc=False):
    """This random generator uses the algorithm SplitMix64.

    Replays depend on its exact sequence of numbers, so that sequence must never change.
    """

    state: int

    def below(self, bound: int) -> int:
        """Return a random integer from 0 to `bound - 1`."""
        self.state = mixed = (self.state + 0x9E3779B97F4A7C15) & _MASK
        mixed = ((mixed ^ (mixed >> 30)) * 0xBF58476D1CE4E5B9) & _MASK
        mixed = ((mixed ^ (mixed >> 27)) * 0x94D049BB133111EB) & _MASK
        return ((mixed ^ (mixed >> 31)) * bound) >> 64

    def choice(self, options: Sequence[T]) -> T:
        return options[self.below(len(options))]

    def shuffle(self, items: MutableSequence[T]) -> None:
        for last in range(len(items) - 1, 0, -1):
            other = self.below(last + 1)
            items[last], items[other] = items[other], items[last]

"""This module defines the 84 program cards. A card is identified by its unique priority."""

from msgspec import Struct

KIND_OF = {
    priority: kind
    for kind, priorities in (
        ("TURN_AROUND", range(10, 61, 10)),
        ("ROTATE_LEFT", range(70, 411, 20)),
        ("ROTATE_RIGHT", range(80, 421, 20)),
        ("BACK", range(430, 481, 10)),
        ("MOVE_1", range(490, 661, 10)),
        ("MOVE_2", range(670, 781, 10)),
        ("MOVE_3", range(790, 841, 10)),
    )
    for priority in priorities
}
QUARTER_TURNS = {"ROTATE_RIGHT": 1, "TURN_AROUND": 2, "ROTATE_LEFT": 3}  # They are clockwise.
STEPS = {"BACK": 1, "MOVE_1": 1, "MOVE_2": 2, "MOVE_3": 3}

_MULTIPLIER = 0x5DEECE66D
_MASK = (1 << 48) - 1


class Deck(Struct, array_like=True, gc=False):
    """This deck shuffles like `java.util.Random`, so a seed deals as in the original server."""

    generator: int
    draw_pile: list[int]
    discards: list[int]

    @classmethod
    def seeded(cls, seed: int) -> "Deck":
        return cls((seed ^ _MULTIPLIER) & _MASK, [], list(KIND_OF))

    def draw(self) -> int:
        if not self.draw_pile:
            while self.discards:
                self.draw_pile.append(self.discards.pop(self._below(len(self.discards))))
        return self.draw_pile.pop(0)

    def _below(self, bound: int) -> int:
        while True:
            self.generator = (self.generator * _MULTIPLIER + 11) & _MASK
            bits = self.generator >> 17
            if bound.bit_count() == 1:
                return bound * bits >> 31
            # Larger values are drawn again, because they would favour low numbers.
            if bits - bits % bound + bound <= 1 << 31:
                return bits % bound

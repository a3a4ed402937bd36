from pathlib import Path

from msgspec import Struct

from parlour.plugin import TurnRules


class Heap(Struct):
    sticks: int = 5
    last_taker: int | None = None


class Nim(TurnRules[Heap]):
    id, title, number = "nim", "Nim", 40
    position_type = Heap
    board_script = Path(__file__).with_name("nim.js")

    def opening(self):
        return Heap()

    def moves(self, position, seat):
        return [f"take {count}" for count in (1, 2) if count <= position.sticks]

    def after(self, position, seat, move):
        return Heap(position.sticks - int(move[-1]), seat)

    def winner(self, position):
        return position.last_taker

    def show(self, position):
        return {"sticks": position.sticks}

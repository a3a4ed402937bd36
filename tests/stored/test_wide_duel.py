"""No built-in game has over 64 cells, so no other sample holds this state."""

from msgspec.msgpack import decode

from games.duel import WideDuel

SAMPLE = (
    b"\x84\xa6digits\x92\xb110000000000000000"
    b"\xa1a\xacturn_seconds\xc0\xa7to_move\x01\xa9last_cell\x40"
)


def test_the_state_of_a_wide_grid_opens_whole():
    state = decode(SAMPLE, type=WideDuel)
    assert (state.pieces, state.to_move, state.last_cell) == ([1 << 64, 0b1010], 1, 64)

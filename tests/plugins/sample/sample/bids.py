"""Both players bid a digit at once, and the higher one wins."""

from msgspec import Struct

from parlour.plugin import Action, Event, Outcome, Placing, Refusal, Rules, tagged


class Bid(Action, frozen=True, tag=tagged("bids")):
    digit: int


class Word(Event, frozen=True, tag=tagged("bids")):
    text: str


class Options(Struct):
    seconds: float | None = None


class Table(Struct):
    bids: list[int | None]


class Bids(Rules[Table, Options]):
    id, title, number, realm = "bids", "Bids", 41, "auction"
    seats = range(2, 3)
    state_type, options_type = Table, Options

    def start(self, options, step):
        step.announce(Word("BID"))
        step.set_clock(options.seconds)
        return Table([None, None])

    def act(self, state, seat, action, step):
        if action not in self.legal_actions(state, seat):
            raise Refusal("illegal", "bid one digit, once")
        state.bids[seat] = action.digit
        if None not in state.bids:
            self._finish(state.bids, "played_out", step)

    def _finish(self, bids, reason, step):
        winner = max((0, 1), key=lambda seat: -1 if bids[seat] is None else bids[seat])
        step.announce(Word("OVER"))
        placings = [Placing("win", 1) if seat == winner else Placing("loss", 2) for seat in (0, 1)]
        step.finish(Outcome(reason, tuple(placings)))

    def awaited(self, state):
        return [seat for seat in (0, 1) if state.bids[seat] is None]

    def time_out(self, state, step):
        self._finish(state.bids, "time_out", step)

    def leave(self, state, seat, step):
        self._finish([seat, 1 - seat], "left", step)

    def abort(self, state, lost_seats, step):
        step.announce(Word("OVER"))

    def legal_actions(self, state, seat):
        return [Bid(digit) for digit in range(10)] if state.bids[seat] is None else []

    def view(self, state, *, reveal=False):
        return {"bids": state.bids} if reveal else {"waiting_for": self.awaited(state)}

"""This module has the basic operations that all rules use, such as paying resources.

Each operation changes the state and sends its events at once.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from games.catan import events, goods
from games.catan.goods import Counts
from games.catan.state import Catan, Player, Status
from games.contract import Step
from games.messages import Refusal, Refused

DUTIES: dict[Status, str] = {
    "place_settlement": "place a settlement",
    "place_road": "place a road",
    "roll": "roll the dice",
    "discard": "discard",
    "move_robber": "move the robber",
    "trade_or_build": "trade, build or end your turn",
}


def require_status(player: Player, *allowed: Status) -> None:
    if player.status not in allowed:
        raise Refusal("wrong_moment", f"you must {DUTIES.get(player.status, 'wait')} now")


def require_goods(player: Player, wanted: Counts) -> None:
    # Spectators can read the reason too, so it does not say what is in the hand.
    if not goods.covers(player.hand, wanted):
        raise Refusal("cannot_pay", f"player {player.id} lacks the resources for this")


def shown(player: Player, *, to_owner: bool, has_won: bool = False) -> events.PlayerShown:
    """Return the player's status event. Only the owner is told which cards they hold."""
    awards: tuple[events.Award, ...] = ("longest_road",) if player.has_longest_road else ()
    if player.has_largest_army:
        awards += ("largest_army",)
    return events.PlayerShown(
        player.id,
        player.name,
        player.colour,
        player.status,
        player.points if to_owner or has_won else player.public_points,
        dict(player.hand) if to_owner else goods.total(player.hand),
        dict(player.cards) if to_owner else goods.total(player.cards),
        player.knights,
        awards,
    )


@dataclass(frozen=True, slots=True)
class Play:
    """This class joins a match's state with the `Step` that collects the current events."""

    state: Catan
    step: Step

    def show(self, player: Player, status: Status | None = None) -> None:
        """Send everyone the player's status, after setting it to `status` if that is given.

        Bots act as soon as they get this event, so call this after sending the events that led to
        it.
        """
        player.status = status or player.status
        self.step.tell(player.seat, shown(player, to_owner=True))
        has_won = self.state.revision > 1 and self.state.has_won(player)
        self.step.tell_others(player.seat, event=shown(player, to_owner=False, has_won=has_won))

    def gain(self, player: Player, resources: Counts, seen_by: Sequence[Player] = ()) -> None:
        """Give the player resources from the bank.

        All cards pass through the bank. If `seen_by` is given, only those players learn which cards
        they are.
        """
        goods.remove(self.state.bank, resources)
        goods.add(player.hand, resources)
        self._report(events.Gained, player, resources, seen_by)

    def pay(self, player: Player, resources: Counts, seen_by: Sequence[Player] = ()) -> None:
        goods.remove(player.hand, resources)
        goods.add(self.state.bank, resources)
        self._report(events.Paid, player, resources, seen_by)

    def may_help(self, player: Player) -> bool:
        """Return true if the server may replace this player's illegal move with a legal one."""
        return player.is_bot and self.state.help_stuck_bots

    def note_substitute(self, player: Player, fault: str) -> None:
        """Record that the server chose a move for the player.

        This appears on the page of refused lines. The client is sent nothing.
        """
        if self.state.revision > 1:
            reason = f"{fault}, so the server chose for you"
            self.step.tell(player.seat, Refused(events.SUBSTITUTED, reason))

    def _report(
        self,
        kind: type[events.Gained | events.Paid],
        player: Player,
        resources: Counts,
        seen_by: Sequence[Player],
    ) -> None:
        if not seen_by:
            self.step.announce(kind(player.id, resources))
            return
        seats = [witness.seat for witness in seen_by]
        for seat in seats:
            self.step.tell(seat, kind(player.id, resources))
        self.step.tell_others(*seats, event=kind(player.id, goods.total(resources)))

"""The small moves of which every rule is made. Each changes the state and reports it at once."""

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
    # Reasons are shown to spectators too, so this one does not say what is in the hand.
    if not goods.covers(player.hand, wanted):
        raise Refusal("cannot_pay", f"player {player.id} lacks the resources for this")


def shown(player: Player, *, to_owner: bool, has_won: bool = False) -> events.PlayerShown:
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
    state: Catan
    step: Step

    def show(self, player: Player, status: Status | None = None) -> None:
        """Bots take this as their prompt, so it comes after the events that it reflects."""
        player.status = status or player.status
        self.step.tell(player.seat, shown(player, to_owner=True))
        has_won = self.state.revision > 1 and self.state.has_won(player)
        self.step.tell_others(player.seat, event=shown(player, to_owner=False, has_won=has_won))

    def gain(self, player: Player, resources: Counts, seen_by: Sequence[Player] = ()) -> None:
        """From the bank, through which all cards pass. Without `seen_by` it is public."""
        goods.remove(self.state.bank, resources)
        goods.add(player.hand, resources)
        self._report(events.Gained, player, resources, seen_by)

    def pay(self, player: Player, resources: Counts, seen_by: Sequence[Player] = ()) -> None:
        goods.remove(player.hand, resources)
        goods.add(self.state.bank, resources)
        self._report(events.Paid, player, resources, seen_by)

    def may_help(self, player: Player) -> bool:
        return player.is_bot and self.state.help_stuck_bots

    def note_substitute(self, player: Player, fault: str) -> None:
        """For the page of refused lines. Nothing goes on the wire."""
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

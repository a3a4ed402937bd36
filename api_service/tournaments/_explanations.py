"""This module explains in words what a tournament's figures do not show.

The pages, the command line, the workbook and the CSV files all use these words. A pairing is one
planned match, and a player is an index in `tournament.players`.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Literal

from shared.tournaments.records import Pairing, Tournament
from shared.tournaments.standings import verdict_in

AdvancesBy = Literal["result", "bye", "walkover", "seed", "withdrawal", "admin"]

# For each unusual end of a match, these are the words for the match, for a win and for a loss.
_ENDINGS = {
    "time_out": ("won on time", "on time", "on time"),
    "left": ("a player left", "because an opponent left", "by leaving"),
    "illegal_move": ("an illegal move", "by an opponent's illegal move", "by an illegal move"),
    "forfeit": ("a player resigned", "because an opponent resigned", "by resigning"),
}
_ORDINARY_ENDINGS = ("", "played_out")
# These are the words for each count of a player, in the singular and in the plural.
_COUNTED = {
    "absences": ("round missed", "rounds missed"),
    "byes": ("bye", "byes"),
    "walkover win": ("walkover won", "walkovers won"),
    "walkover draw": ("walkover shared", "walkovers shared"),
    "walkover loss": ("walkover lost", "walkovers lost"),
    **{f"{end} win": (f"win {how}", f"wins {how}") for end, (_, how, _) in _ENDINGS.items()},
    **{f"{end} loss": (f"loss {how}", f"losses {how}") for end, (_, _, how) in _ENDINGS.items()},
    "void": ("match without a result", "matches without a result"),
    "kept": ("voided match that still counts here", "voided matches that still count here"),
    "removed": ("voided match that does not count", "voided matches that do not count"),
}


class Explanations:
    def __init__(self, tournament: Tournament, pairings: Iterable[Pairing]) -> None:
        self._tournament = tournament
        self.voided, self.removed = set(tournament.voided), set(tournament.removed)
        self.counts = [Counter[str]() for _ in tournament.players]
        """For each player, this counts the keys of `_COUNTED`, and also "absent" and "seed"."""
        self._advances: list[list[str]] = [[] for _ in tournament.players]
        for pairing in pairings:
            for seat, player in enumerate(pairing.players):
                self.counts[player].update(self._facts(pairing, seat))
            if pairing.advances is not None and (how := _how_advanced(pairing)):
                self._advances[pairing.advances].append(f"won round {pairing.round} {how}")

    def of_player(self, player: int) -> list[str]:
        counts, is_withdrawn = self.counts[player], self._tournament.entrant(player).withdrawn
        notes = ["withdrawn"] if is_withdrawn else ["was absent"] if counts["absent"] else []
        for key, (one, many) in _COUNTED.items():
            if number := counts[key]:
                notes.append(f"{number} {one if number == 1 else many}")
        return notes + self._advances[player]

    def of_pairing(self, pairing: Pairing) -> str:
        notes = [self._how_decided(pairing)]
        if pairing.match in self.removed:
            notes = ["voided, and does not count"]
        elif pairing.match in self.voided:
            notes.append("voided, but still counts here")
        if how := _how_advanced(pairing):
            notes = [f"advances {how}", *notes[1:]]
        return "; ".join(filter(None, notes))

    def _how_decided(self, pairing: Pairing) -> str:
        match pairing.status:
            case "bye":
                return "bye"
            case "absent":
                return "absent for this round"
            case "walkover":
                return "walkover"
            case "void" if pairing.reason in ("aborted", "cancelled"):
                return f"{pairing.reason}, and counts for nobody"
            case "void":
                return "counts for nobody"
            case "played" if pairing.reason in _ENDINGS:
                return _ENDINGS[pairing.reason][0]
            case "played" if pairing.reason not in _ORDINARY_ENDINGS:
                return f"ended by {pairing.reason.replace('_', ' ')}"
        return ""

    def _facts(self, pairing: Pairing, seat: int) -> Iterator[str]:
        player = pairing.players[seat]
        if pairing.match in self.removed:
            yield "removed"
            return
        if pairing.match in self.voided:
            yield "kept"
        if pairing.advances == player and advances_by(pairing) == "seed":
            yield "seed"
        if player in pairing.absent and pairing.status in ("absent", "walkover", "played"):
            yield "absent"
        match pairing.status:
            case "bye":
                yield "byes"
            case "absent":
                yield "absences"
            case "void" if pairing.reason != "cancelled":
                yield "void"
            case "walkover":
                yield f"walkover {verdict_in(pairing, seat)}"
            case "played":
                verdict = verdict_in(pairing, seat)
                # At a larger table, the reason does not say which of the losers caused the end.
                if verdict == "win" or len(pairing.players) == 2:
                    yield f"{pairing.reason} {verdict}"


def advances_by(pairing: Pairing) -> AdvancesBy | None:
    """Return what decided who advances from a knockout's pairing, or None if nobody does."""
    if pairing.advances is None:
        return None
    if pairing.status == "bye":
        return "bye"
    if pairing.chosen is not None:
        return "admin"
    if len(set(pairing.ranks)) > 1:
        return "walkover" if pairing.status == "walkover" else "result"
    return "seed" if pairing.advances == min(pairing.players) else "withdrawal"


def _how_advanced(pairing: Pairing) -> str:
    """Return why a player advanced without having beaten the opponent, or else ""."""
    match advances_by(pairing):
        case "admin":
            return "by the admin's choice after an abort"
        case "withdrawal":
            return "because the opponent withdrew"
        case "seed" if pairing.status == "played":
            return f"by seed after {pairing.leg} draws"
        case "seed" if pairing.status == "walkover":
            return "by seed, as both were absent"
        case "seed":
            return "by seed after an abort" if pairing.reason == "aborted" else "by seed"
    return ""

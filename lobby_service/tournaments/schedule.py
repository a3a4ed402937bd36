"""The course of each format: how long it is, who meets next, and what a result leads to."""

import random
from collections.abc import Iterator, Sequence
from itertools import count as count_from

from games.contract import Placing
from games.messages import Refusal
from lobby_service.tournaments import duels, swiss, tables
from shared._games.catalogue import KNOWN
from shared.tournaments.records import MAX_PLAYERS, Pairing, Terms, Tournament, fewest_at_table
from shared.tournaments.standings import standings

MAX_MATCHES = 10_000
KNOCKOUT_LEGS = 3
_USUAL_TABLE_ROUNDS = 4


def plan(id_: int, terms: Terms, players: list[str]) -> Tournament:
    tournament = Tournament(id_, terms, players, rounds=0, matches=0)
    check_size(terms, len(players))
    replan(tournament)
    tournament.matches = count_matches(tournament, [])
    return tournament


def check_size(terms: Terms, count: int) -> None:
    fewest = fewest_at_table(terms.game)
    if not fewest <= count <= MAX_PLAYERS:
        limits = f"{fewest} to {MAX_PLAYERS} players, and {count} would be entered"
        raise Refusal("conflict", f"a {KNOWN[terms.game].title} tournament takes {limits}")
    matches = _rounds(terms, count) * _per_round(terms, count)
    if matches > MAX_MATCHES:
        raise Refusal("invalid", f"that is {matches:,} matches, and the limit is {MAX_MATCHES:,}")


def replan(tournament: Tournament) -> None:
    """Sets the number of rounds for the field as it is now. Those that are paired stay.

    A round robin starts its circle anew, and skips the pairs that it has had.
    """
    count, terms = len(tournament.players), tournament.terms
    if terms.format == "round_robin":
        tournament.circle_from = tournament.round
        tournament.rounds = tournament.circle_from + _rounds(terms, count)
    elif not tournament.round:
        tournament.rounds = _rounds(terms, max(len(tournament.active), fewest_at_table(terms.game)))


def count_matches(tournament: Tournament, paired: Sequence[Pairing]) -> int:
    """How many there will be if the field stays as it is, without a knockout's extra games."""
    count, terms = len(tournament.players), tournament.terms
    if terms.format == "knockout":
        return count - 1
    if terms.format == "round_robin":
        return count * (count - 1) // 2 * (1 + terms.twice)
    to_come = (tournament.rounds - tournament.round) * _per_round(terms, len(_field(tournament)))
    return sum(len(pairing.players) > 1 for pairing in paired) + to_come


def next_round(tournament: Tournament, earlier: Sequence[Pairing]) -> list[Pairing]:
    """`earlier` is in order, and except in a round robin all of it is decided."""
    absent = []
    if tournament.pairs_those_present:
        if not (field := _field(tournament)):
            return []
        absent = [player for player in tournament.active if player not in field]
    groups = _groups(tournament, earlier)
    return _pairings(tournament, tournament.round + 1, groups, absent, count_from(0))


def reseat(
    tournament: Tournament,
    others: Sequence[Pairing],
    players: list[int],
    absent: list[int],
    positions: Iterator[int],
) -> list[Pairing]:
    """New tables in the latest round, for those whose own cannot be played."""
    groups = _tables(tournament, others, players)
    return _pairings(tournament, tournament.round, groups, absent, positions)


def decide(
    tournament: Tournament, pairing: Pairing, placings: Sequence[Placing] | None
) -> Pairing | None:
    """Enters a result, or None for a void match. Returns the extra game, if one is needed.

    `placings` are those of the players who are present. The absent come last.
    """
    if placings is None:
        pairing.status = "void"
    else:
        pairing.status = "played" if pairing.match else "walkover"
        placed = dict(zip(pairing.present, placings, strict=True))
        last = Placing("loss", 1 + max((placing.rank for placing in placings), default=1))
        pairing.ranks = [placed.get(player, last).rank for player in pairing.players]
        pairing.scores = [placed.get(player, last).score for player in pairing.players]
        pairing.verdicts = [placed.get(player, last).verdict for player in pairing.players]
    if tournament.terms.format != "knockout":
        return None
    ranks = pairing.ranks or [1, 1]
    if pairing.status == "played" and ranks[0] == ranks[1] and pairing.leg < KNOCKOUT_LEGS:
        swapped = pairing.players[::-1]
        return Pairing(tournament.id, pairing.round, pairing.position, swapped, pairing.leg + 1)
    has_withdrawn = [player not in tournament.active for player in pairing.players]
    *_, pairing.advances = min(
        zip(ranks, has_withdrawn, pairing.players, strict=True)
    )  # or by seed
    return None


def _rounds(terms: Terms, count: int) -> int:
    halvings = (count - 1).bit_length()
    match terms.format:
        case "round_robin":
            return (count - 1 + count % 2) * (2 if terms.twice else 1)
        case "swiss":
            return terms.rounds or halvings
        case "knockout":
            return halvings
        case "tables":
            return terms.rounds or min(_table_sizes(terms, count)[0], _USUAL_TABLE_ROUNDS)


def _per_round(terms: Terms, count: int) -> int:
    return len(_table_sizes(terms, count)) if terms.format == "tables" else count // 2


def _field(tournament: Tournament) -> list[int]:
    """Who is paired: not the known absentees, unless too few are left without them."""
    fewest, active = fewest_at_table(tournament.terms.game), tournament.active
    expected = [player for player in active if not tournament.entrant(player).missed]
    return expected if len(expected) >= fewest else active if len(active) >= fewest else []


def _pairings(
    tournament: Tournament,
    round_: int,
    groups: list[duels.Group],
    absent: list[int],
    positions: Iterator[int],
) -> list[Pairing]:
    pairings = [Pairing(tournament.id, round_, next(positions), group) for group in groups]
    for bye in filter(lambda pairing: len(pairing.players) == 1, pairings):
        (player,), bye.status = bye.players, "bye"
        bye.advances = player if tournament.terms.format == "knockout" else None
        if tournament.pairs_those_present and _is_away(tournament, player):
            bye.absent = [player]
    for player in absent:
        sits_out = Pairing(tournament.id, round_, next(positions), [player], absent=[player])
        sits_out.status, sits_out.reason = "absent", "absent"
        pairings.append(sits_out)
    return pairings


def _is_away(tournament: Tournament, player: int) -> bool:
    """By its own doing, as far as is known."""
    is_away = bool(tournament.roster) and not tournament.roster[player].conn
    return is_away and player not in tournament.stranded


def _groups(tournament: Tournament, earlier: Sequence[Pairing]) -> list[duels.Group]:
    match tournament.terms.format:
        case "round_robin":
            return _round_robin(tournament, earlier)
        case "swiss":
            return _swiss(tournament, earlier)
        case "knockout" if earlier:
            winners = [one.advances for one in earlier if one.round == tournament.round]
            return duels.next_in_bracket([one for one in winners if one is not None])
        case "knockout":
            return duels.bracket(len(tournament.players))
        case "tables":
            return _tables(tournament, earlier, _field(tournament))


def _round_robin(tournament: Tournament, earlier: Sequence[Pairing]) -> list[duels.Group]:
    groups = duels.round_robin(
        len(tournament.players), tournament.round + 1 - tournament.circle_from
    )
    if not tournament.circle_from:
        return groups
    identity = tuple if tournament.terms.twice else frozenset
    had = {identity(pairing.players) for pairing in earlier}
    return [group for group in groups if len(group) == 2 and identity(group) not in had]


def _swiss(tournament: Tournament, earlier: Sequence[Pairing]) -> list[duels.Group]:
    points = {row.player: round(row.points) for row in standings(tournament, earlier)}
    history = swiss.History.of(
        [one.players for one in earlier if one.status != "absent"],
        played=[one.players for one in earlier if one.status == "played"],
    )
    field = _field(tournament)
    away = {player for player in field if _is_away(tournament, player)}
    return swiss.pair_round({player: points[player] for player in field}, history, away)


def _tables(
    tournament: Tournament, earlier: Sequence[Pairing], players: list[int]
) -> list[duels.Group]:
    chance = random.Random(f"{tournament.id}/{tournament.round}")
    sizes, groups = _table_sizes(tournament.terms, len(players)), [one.players for one in earlier]
    return tables.seat_round(len(tournament.players), sizes, groups, chance, players)


def _table_sizes(terms: Terms, players: int) -> list[int]:
    most = terms.table_size or KNOWN[terms.game].seats[-1]
    return tables.table_sizes(players, fewest_at_table(terms.game), most)

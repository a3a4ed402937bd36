"""This module plans each tournament format: how many rounds it has, and who meets next.

It also works out what a result leads to. A pairing is one planned match, and a bye is a pairing of
one player. A player is an index in `tournament.players`.
"""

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
# A knockout pairing that ends in a draw is played again, up to this many games in all.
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
    """Set the number of rounds for the current entrants.

    Rounds that are already paired stay. A round robin starts its cycle of rounds again, and skips
    the pairs that it has already had.
    """
    count, terms = len(tournament.players), tournament.terms
    if terms.format == "round_robin":
        tournament.circle_from = tournament.round
        tournament.rounds = tournament.circle_from + _rounds(terms, count)
    elif not tournament.round:
        tournament.rounds = _rounds(terms, max(len(tournament.active), fewest_at_table(terms.game)))


def count_matches(tournament: Tournament, paired: Sequence[Pairing]) -> int:
    """Return the total number of matches if the entrants stay the same.

    The extra games that a knockout plays after a draw are not counted.
    """
    count, terms = len(tournament.players), tournament.terms
    if terms.format == "knockout":
        return count - 1
    if terms.format == "round_robin":
        return count * (count - 1) // 2 * (1 + terms.twice)
    to_come = (tournament.rounds - tournament.round) * _per_round(
        terms, len(_players_to_pair(tournament))
    )
    return sum(len(pairing.players) > 1 for pairing in paired) + to_come


def next_round(tournament: Tournament, earlier: Sequence[Pairing]) -> list[Pairing]:
    """Return the pairings of the next round.

    `earlier` must be in order. Except in a round robin, all of its pairings must be decided.
    """
    absent = []
    if tournament.pairs_those_present:
        if not (to_pair := _players_to_pair(tournament)):
            return []
        absent = [player for player in tournament.active if player not in to_pair]
    groups = _groups(tournament, earlier)
    return _pairings(tournament, tournament.round + 1, groups, absent, count_from(0))


def reseat(
    tournament: Tournament,
    others: Sequence[Pairing],
    players: list[int],
    absent: list[int],
    positions: Iterator[int],
) -> list[Pairing]:
    """Return new tables in the latest round for players whose own tables cannot be played."""
    groups = _tables(tournament, others, players)
    return _pairings(tournament, tournament.round, groups, absent, positions)


def decide(
    tournament: Tournament, pairing: Pairing, placings: Sequence[Placing] | None
) -> Pairing | None:
    """Enter a result in the pairing.

    Return an extra game if a drawn knockout game needs one. `placings` belong to the players who
    are present, and absent players are ranked last. If `placings` is None, the match is void.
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
    if pairing.chosen is not None and placings is None:
        pairing.advances = pairing.chosen
        return None
    ranks = pairing.ranks or [1, 1]
    if pairing.status == "played" and ranks[0] == ranks[1] and pairing.leg < KNOCKOUT_LEGS:
        swapped = pairing.players[::-1]
        return Pairing(tournament.id, pairing.round, pairing.position, swapped, pairing.leg + 1)
    has_withdrawn = [player not in tournament.active for player in pairing.players]
    # The better rank advances. In a tie, a player who has not withdrawn advances, and after that
    # the better seed.
    *_, pairing.advances = min(zip(ranks, has_withdrawn, pairing.players, strict=True))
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


def _players_to_pair(tournament: Tournament) -> list[int]:
    """Return the players to pair.

    Those known to be absent are left out, unless too few players would remain without them.
    """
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
    """Return true if the player is not connected and, as far as we know, not by our fault."""
    is_away = bool(tournament.roster) and not tournament.roster[player].conn
    return is_away and player not in tournament.stranded


def _groups(tournament: Tournament, earlier: Sequence[Pairing]) -> list[duels.Group]:
    match tournament.terms.format:
        case "round_robin":
            return _round_robin(tournament, earlier)
        case "swiss":
            return _swiss(tournament, earlier)
        case "knockout" if earlier:
            winners = [pairing.advances for pairing in earlier if pairing.round == tournament.round]
            return duels.next_in_bracket([winner for winner in winners if winner is not None])
        case "knockout":
            return duels.bracket(len(tournament.players))
        case "tables":
            return _tables(tournament, earlier, _players_to_pair(tournament))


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
        [pairing.players for pairing in earlier if pairing.status != "absent"],
        played=[pairing.players for pairing in earlier if pairing.status == "played"],
    )
    to_pair = _players_to_pair(tournament)
    away = {player for player in to_pair if _is_away(tournament, player)}
    return swiss.pair_round({player: points[player] for player in to_pair}, history, away)


def _tables(
    tournament: Tournament, earlier: Sequence[Pairing], players: list[int]
) -> list[duels.Group]:
    chance = random.Random(f"{tournament.id}/{tournament.round}")
    sizes, groups = (
        _table_sizes(tournament.terms, len(players)),
        [pairing.players for pairing in earlier],
    )
    return tables.seat_round(len(tournament.players), sizes, groups, chance, players)


def _table_sizes(terms: Terms, players: int) -> list[int]:
    most = terms.table_size or KNOWN[terms.game].seats[-1]
    return tables.table_sizes(players, fewest_at_table(terms.game), most)

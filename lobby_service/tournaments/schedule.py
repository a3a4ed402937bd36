"""The course of each format: how long it is, who meets next, and what a result leads to."""

import random
from collections.abc import Sequence

from games.contract import Placing
from games.messages import Refusal
from games.registry import GAMES
from lobby_service.tournaments import duels, tables
from shared.tournaments.records import MAX_PLAYERS, Pairing, Terms, Tournament, fewest_at_table
from shared.tournaments.standings import standings

MAX_MATCHES = 10_000
KNOCKOUT_LEGS = 3
_USUAL_TABLE_ROUNDS = 4


def plan(id_: int, terms: Terms, players: list[str]) -> Tournament:
    count, fewest = len(players), fewest_at_table(terms.game)
    if not fewest <= count <= MAX_PLAYERS:
        limits = f"{fewest} to {MAX_PLAYERS} players, and {count} would be entered"
        raise Refusal("conflict", f"a {GAMES[terms.game].title} tournament takes {limits}")
    halvings, per_round = (count - 1).bit_length(), count // 2
    match terms.format:
        case "round_robin":
            rounds = (count - 1 + count % 2) * (2 if terms.twice else 1)
        case "swiss":
            rounds = terms.rounds or halvings
        case "knockout":
            rounds = halvings
        case "tables":
            sizes = _table_sizes(terms, count)
            rounds, per_round = terms.rounds or min(sizes[0], _USUAL_TABLE_ROUNDS), len(sizes)
    matches = count - 1 if terms.format == "knockout" else rounds * per_round
    if matches > MAX_MATCHES:
        raise Refusal("invalid", f"that is {matches:,} matches, and the limit is {MAX_MATCHES:,}")
    return Tournament(id_, terms, players, rounds, matches)


def next_round(tournament: Tournament, earlier: Sequence[Pairing]) -> list[Pairing]:
    """`earlier` is in order, and all of it is decided."""
    round_, pairings = tournament.round + 1, []
    for position, group in enumerate(_groups(tournament, earlier)):
        pairing = Pairing(tournament.id, round_, position, group)
        if len(group) == 1:
            pairing.status = "bye"
            pairing.advances = group[0] if tournament.terms.format == "knockout" else None
        pairings.append(pairing)
    return pairings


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
    if tournament.terms.format != "knockout":
        return None
    ranks = pairing.ranks or [1, 1]
    if pairing.status == "played" and ranks[0] == ranks[1] and pairing.leg < KNOCKOUT_LEGS:
        swapped = pairing.players[::-1]
        return Pairing(tournament.id, pairing.round, pairing.position, swapped, pairing.leg + 1)
    _, pairing.advances = min(zip(ranks, pairing.players, strict=True))  # or the better seed
    return None


def _groups(tournament: Tournament, earlier: Sequence[Pairing]) -> list[duels.Group]:
    count, terms = len(tournament.players), tournament.terms
    match terms.format:
        case "round_robin":
            return duels.round_robin(count, tournament.round + 1)
        case "swiss":
            ranking = [row.player for row in standings(tournament, earlier)]
            return duels.swiss(ranking, [pairing.players for pairing in earlier])
        case "knockout" if earlier:
            winners = [one.advances for one in earlier if one.round == tournament.round]
            return duels.next_in_bracket([one for one in winners if one is not None])
        case "knockout":
            return duels.bracket(count)
        case "tables":
            chance = random.Random(f"{tournament.id}/{tournament.round}")
            groups = [pairing.players for pairing in earlier]
            return tables.seat_round(count, _table_sizes(terms, count), groups, chance)


def _table_sizes(terms: Terms, players: int) -> list[int]:
    most = terms.table_size or GAMES[terms.game].seats[-1]
    return tables.table_sizes(players, fewest_at_table(terms.game), most)

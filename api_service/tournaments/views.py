"""Describes a stored tournament in the shapes of `schemas`."""

from itertools import groupby
from operator import attrgetter
from time import time
from typing import Literal

from api_service.schemas import moment
from api_service.tournaments import schemas
from api_service.tournaments.record import Record, Summary
from shared.matches import started_ms
from shared.realms import REALM_OF_GAME
from shared.tournaments.records import Pairing
from shared.tournaments.standings import Standing, duels, verdict_of

Rounds = Literal["all", "current", "none"]


def summary(stored: Summary) -> schemas.TournamentSummary:
    tournament = stored.tournament
    terms, names, is_stalled = tournament.terms, tournament.players, tournament.is_stalled
    return schemas.TournamentSummary(
        id=tournament.id,
        name=terms.name,
        game=terms.game,
        realm=REALM_OF_GAME[terms.game].name,
        format=terms.format,
        status="paused" if is_stalled else tournament.status,
        paused_by="outage" if is_stalled else "admin" if tournament.status == "paused" else None,
        waiting_for=[names[player] for player in tournament.waiting_for],
        players=names,
        winners=[names[player] for player in stored.winners],
        progress=schemas.Progress(
            round=tournament.round,
            rounds=tournament.rounds,
            done=stored.done,
            playing=stored.playing,
            total=tournament.matches + stored.extra_games,
        ),
        started_at=moment(started_ms(tournament.id)),
        ended_at=moment(tournament.ended_ms) if tournament.ended_ms else None,
    )


def detail(record: Record, rounds: Rounds = "all") -> schemas.Tournament:
    tournament, rows = record.tournament, record.standings
    terms, names = tournament.terms, tournament.players
    first_shown = {"all": 1, "current": tournament.round, "none": tournament.round + 1}[rounds]
    due_ms = min((one.due_ms for one in record.pairings if one.status == "pending"), default=0)
    is_resting = tournament.status == "running" and due_ms > time() * 1000
    return schemas.Tournament(
        **dict(summary(record.summary())),
        twice=terms.twice,
        table_size=terms.table_size,
        pause_seconds=terms.pause_seconds,
        patience_seconds=terms.patience_seconds,
        turn_seconds=terms.turn_seconds,
        move_limit=terms.move_limit,
        scenario=terms.scenario,
        next_match_at=moment(due_ms) if is_resting else None,
        live_matches=[one.match for one in record.pairings if one.status == "playing"],
        standings=[_standing(row, names) for row in rows],
        cross_table=[[row.against.get(other.player) for other in rows] for row in rows],
        rounds=[
            schemas.Round(number=number, pairings=[_pairing(one, names) for one in pairings])
            for number, pairings in groupby(record.pairings, attrgetter("round"))
            if number >= first_shown
        ],
    )


def _standing(row: Standing, names: list[str]) -> schemas.Standing:
    return schemas.Standing(
        rank=row.rank,
        player=names[row.player],
        seed=row.player + 1,
        points=row.points,
        played=row.wins + row.draws + row.losses,
        wins=row.wins,
        draws=row.draws,
        losses=row.losses,
        byes=row.byes,
        tie_breaks=row.tie_breaks,
    )


def _pairing(pairing: Pairing, names: list[str]) -> schemas.Pairing:
    seats = [
        schemas.PairingSeat(
            player=names[player],
            seed=player + 1,
            absent=player in pairing.absent,
            verdict=verdict_of(duels(pairing, seat).values()) if pairing.ranks else None,
            rank=pairing.ranks[seat] if pairing.ranks else None,
            score=pairing.scores[seat] if pairing.ranks else None,
        )
        for seat, player in enumerate(pairing.players)
    ]
    return schemas.Pairing(
        position=pairing.position,
        leg=pairing.leg,
        status=pairing.status,
        reason=pairing.reason or None,
        match=pairing.match or None,
        aborted_matches=pairing.aborted,
        players=seats,
        advances=None if pairing.advances is None else names[pairing.advances],
    )

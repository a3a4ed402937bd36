"""This module converts a stored tournament to the HTTP answers that `schemas` defines."""

from itertools import groupby
from operator import attrgetter
from time import time
from typing import Literal

from api_service._schemas import moment
from api_service.storage._tournament_record import Record, Summary
from api_service.tournaments import schemas
from api_service.tournaments._explanations import Explanations, advances_by
from shared._storage.matches import started_ms
from shared.realms import REALM_OF_GAME
from shared.tournaments.records import Hold, Pairing, Tournament
from shared.tournaments.standings import Standing, verdict_in

Rounds = Literal["all", "current", "none"]


def summary(stored: Summary) -> schemas.TournamentSummary:
    tournament = stored.tournament
    terms, names, paused_by = tournament.terms, tournament.players, _paused_by(tournament)
    away = [
        name
        for name, entrant in zip(names, tournament.roster, strict=False)
        if entrant.presence == "away"
    ]
    return schemas.TournamentSummary(
        id=tournament.id,
        name=terms.name,
        game=terms.game,
        realm=REALM_OF_GAME[terms.game].name,
        format=terms.format,
        status="paused" if paused_by else tournament.status,
        paused_by=paused_by,
        not_connected=[] if tournament.is_over else away,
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
    current = min(
        (pairing.round for pairing in record.pairings if pairing.is_open), default=tournament.round
    )
    first_shown = {"all": 1, "current": current, "none": tournament.round + 1}[rounds]
    due_ms = min(
        (pairing.due_ms for pairing in record.pairings if pairing.status == "pending"), default=0
    )
    is_resting = tournament.status == "running" and due_ms > time() * 1000
    explanations = Explanations(tournament, record.pairings)
    return schemas.Tournament(
        **dict(summary(record.summary())),
        twice=terms.twice,
        table_size=terms.table_size,
        pause_seconds=terms.pause_seconds,
        patience_seconds=terms.patience_seconds,
        turn_seconds=terms.turn_seconds,
        earlier_turn_seconds=tournament.earlier_turn_seconds,
        move_limit=terms.move_limit,
        scenario=terms.scenario,
        assign_by_address=terms.assign_by_address,
        entrants=[_entrant(tournament, player) for player in range(len(names))],
        left_out=[
            schemas.LeftOut(
                player=excluded.player,
                reason="one_match_bot" if excluded.is_one_match_bot else excluded.reason,
            )
            for excluded in tournament.left_out
        ],
        next_match_at=moment(due_ms) if is_resting else None,
        live_matches=[pairing.match for pairing in record.pairings if pairing.status == "playing"],
        standings=[_standing(row, tournament, explanations) for row in rows],
        cross_table=[[row.against.get(other.player) for other in rows] for row in rows],
        rounds=[
            schemas.Round(
                number=number,
                pairings=[_pairing(pairing, tournament, explanations) for pairing in pairings],
            )
            for number, pairings in groupby(record.pairings, attrgetter("round"))
            if number >= first_shown
        ],
    )


def _paused_by(tournament: Tournament) -> Literal["admin", "outage"] | Hold | None:
    if tournament.is_stalled:
        return "outage"
    return "admin" if tournament.status == "paused" else tournament.held_by


def _entrant(tournament: Tournament, player: int) -> schemas.Entrant:
    entrant = tournament.entrant(player)
    return schemas.Entrant(
        player=tournament.players[player],
        seed=player + 1,
        state=entrant.presence if tournament.roster else None,
        playing_as=entrant.alias if entrant.conn and entrant.alias else None,
        guessed_client=entrant.alias if entrant.is_guessed and entrant.alias else None,
    )


def _standing(
    row: Standing, tournament: Tournament, explanations: Explanations
) -> schemas.Standing:
    counts = explanations.counts[row.player]
    return schemas.Standing(
        rank=row.rank,
        player=tournament.players[row.player],
        seed=row.player + 1,
        points=row.points,
        played=row.wins + row.draws + row.losses,
        wins=row.wins,
        draws=row.draws,
        losses=row.losses,
        byes=row.byes,
        tie_breaks=row.tie_breaks,
        walkovers=row.walkovers,
        absences=row.absences,
        withdrawn=tournament.entrant(row.player).withdrawn,
        walkovers_won=counts["walkover win"],
        walkovers_lost=counts["walkover loss"],
        wins_on_time=counts["time_out win"],
        advanced_by_seed=counts["seed"],
        voided=counts["kept"] + counts["removed"],
        removed=counts["removed"],
        notes=explanations.of_player(row.player),
    )


def _pairing(
    pairing: Pairing, tournament: Tournament, explanations: Explanations
) -> schemas.Pairing:
    is_removed = pairing.match in explanations.removed
    has_result = bool(pairing.ranks) and not is_removed
    names, is_due = (
        tournament.players,
        pairing.status == "pending" and pairing.due_ms <= time() * 1000,
    )
    seats = [
        schemas.PairingSeat(
            player=names[player],
            seed=player + 1,
            absent=player in pairing.absent,
            verdict=verdict_in(pairing, seat) if has_result else None,
            rank=pairing.ranks[seat] if has_result else None,
            score=pairing.scores[seat] if pairing.ranks else None,
        )
        for seat, player in enumerate(pairing.players)
    ]
    return schemas.Pairing(
        position=pairing.position,
        leg=pairing.leg,
        status="void" if is_removed else pairing.status,
        reason=pairing.reason or None,
        match=pairing.match or None,
        aborted_matches=pairing.aborted,
        players=seats,
        advances=None if pairing.advances is None else names[pairing.advances],
        waiting_for=[
            names[player]
            for player in pairing.players
            if is_due and player in tournament.waiting_for
        ],
        advances_by=advances_by(pairing),
        voided=pairing.match in explanations.voided,
        note=explanations.of_pairing(pairing),
    )

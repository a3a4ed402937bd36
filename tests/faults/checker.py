"""Compares what the clients saw on their sockets with what SQL holds."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field

import msgspec
import psycopg
from psycopg.rows import namedtuple_row

from games import causes
from games.chance import Chance
from games.contract import Step
from games.registry import GAMES
from shared._plugins.discovery import collect
from shared._storage.packing import encode, steps_of, unpack_replay
from shared.realms import REALM_OF_GAME
from tests.faults.players import CHATTER
from tests.faults.wires import WIRES

_CODECS = collect("gateway.protocols", "CODEC")


@dataclass
class Stored:
    matches: list
    seats: list
    standings: list
    totals: list

    @classmethod
    def read(cls, database_url):
        with psycopg.connect(database_url, row_factory=namedtuple_row) as connection:
            tables = ("matches", "seats", "standings", "totals")
            return cls(*(sorted(connection.execute(f"SELECT * FROM {name}")) for name in tables))


@dataclass
class Findings:
    problems: list[str] = field(default_factory=list)
    frames: int = 0  # This counts the received frames that agree with the stored events.
    whispers: int = 0
    waits: list[tuple[float, float]] = field(default_factory=list)
    """Each wait lasts from one frame of a match to the next, or from a whisper to its answer."""


class Checker:
    def __init__(self, stored, taps, gateway_kills, settings):
        self._stored, self._kills, self._settings = stored, gateway_kills, settings
        self._findings = Findings()
        self._report = self._findings.problems.append
        self._taps = defaultdict(list)
        for tap in taps:
            self._taps[tap.options.name].append(tap)
        # This maps each name to a list of its matches, each as the id and that player's events.
        self._told = defaultdict(list)

    def check(self):
        seats = defaultdict(list)
        for seat in self._stored.seats:
            seats[seat.match_id].append(seat)
        for match in sorted(self._stored.matches, key=lambda match: match.id):
            self._check_match(match, sorted(seats[match.id], key=lambda seat: seat.seat))
        self._recount()
        for name in self._told.keys() - self._taps.keys():
            self._report(f"{name} has a stored match, but never connected")
        for name, taps in self._taps.items():
            game = taps[0].options.game
            wire = WIRES["hanze" if game == CHATTER else REALM_OF_GAME[game].name]
            heard = [list(wire.frames(tap.received)) for tap in taps]
            for tap, frames in zip(taps, heard, strict=True):
                self._check_connection(tap, wire, [frame for _, frame in frames])
            if game == CHATTER:
                self._check_chat(taps, heard)
            else:
                self._check_frames(name, wire, [frame for frames in heard for frame in frames])
        return self._findings

    def _is_cut_off(self, tap):
        """Return true if a killed gateway ended this connection.

        The gateway may have accepted the connection while it was dying.
        """
        return tap.closed_at is not None and any(
            gateway == tap.gateway and tap.opened_at - 1 < at <= tap.closed_at
            for at, gateway in self._kills
        )

    def _lost_gateway(self, name):
        return any(map(self._is_cut_off, self._taps.get(name, ())))

    # These methods check what is stored.

    def _check_match(self, match, seats):
        about = f"{match.game} match {match.id}"
        if not match.replay:
            self._report(f"{about} is stored without a replay ({match.reason})")
            return
        replay = unpack_replay(match.replay)
        steps = steps_of(replay)
        self._note_audiences(match, list(replay.names), steps)
        if match.status == "aborted" and not (
            match.reason == "gateway_lost" and any(self._lost_gateway(s.player) for s in seats)
        ):
            self._report(f"{about} was aborted ({match.reason}), though it lost no gateway")
        if any(type(step.cause) is causes.TimeOut and step.events for step in steps):
            self._report(f"in {about}, somebody's time ran out")
        try:
            outcome = _play_again(GAMES[match.game], replay, steps)
        except Exception as error:
            self._report(f"{about} does not follow from its inputs: {error!r}")
            return
        due = [(p.verdict, p.rank, p.score) for p in outcome.placings] if outcome else []
        if due != [(seat.verdict, seat.rank, seat.score) for seat in seats if seat.rank]:
            self._report(f"{about} is stored with another result than its moves give")

    def _note_audiences(self, match, names, steps):
        told = defaultdict(list)
        for step in steps:
            if type(step.cause) is causes.Join:
                names[step.seat] = step.cause.name
            leaver = step.seat if type(step.cause) is causes.Leave else None
            for seat, name in enumerate(names):
                told[name] += [
                    event
                    for audience, event in step.events
                    if (audience == 1 << seat if seat == leaver else audience & 1 << seat)
                ]
            if leaver is not None:
                if not self._has_resigned(names[leaver], match.game):
                    self._report(f"{names[leaver]} was taken out of match {match.id} unasked")
                names[leaver] = None
        for name in told.keys() - {None}:
            self._told[name].append((match.id, told[name]))

    def _has_resigned(self, name, game):
        words = WIRES[REALM_OF_GAME[game].name].resignation
        sent = (data for tap in self._taps.get(name, ()) for _, data in tap.sent)
        return words and any(data.endswith(words) for data in sent)

    def _recount(self):
        stored = self._stored
        verdicts = Counter((s.game, s.player_key, s.verdict) for s in stored.seats if s.verdict)
        standings = Counter()
        for row in stored.standings:
            for verdict, number in (("win", row.wins), ("draw", row.draws), ("loss", row.losses)):
                standings[row.game, row.player_key, verdict] = number
            if row.played != row.wins + row.draws + row.losses:
                self._report(f"the standing of {row.player} does not add up")
        if standings != verdicts:
            wrong = (standings - verdicts) + (verdicts - standings)
            self._report(f"the standings differ from a recount in {list(wrong)[:3]}")
        totals = Counter({(row.game, row.status): row.matches for row in stored.totals})
        if totals != Counter((match.game, match.status) for match in stored.matches):
            self._report("the totals differ from a recount")

    # These methods check what the clients received.

    def _check_connection(self, tap, wire, frames):
        name, is_cut_off = tap.options.name, self._is_cut_off(tap)
        has_ended = any(re.match(wire.closing, frame) for frame in frames)
        if tap.closed_at and not (is_cut_off or has_ended):
            self._report(f"the server closed {name}'s connection")
        if wire.answer:
            answers = sum(bool(re.match(wire.answer, frame)) for frame in frames)
            if not 0 <= len(tap.sent) - answers <= 1:  # The last answer may still be on its way.
                self._report(f"{name} got {answers} answers to {len(tap.sent)} requests")

    def _check_chat(self, taps, heard):
        if len(taps) < 2:
            return
        (speaker, _), (spoken, listened) = taps, heard
        answered = [at for at, frame in spoken if frame == "OK\r\n"]
        self._findings.waits += zip((at for at, _ in speaker.sent), answered, strict=False)
        numbers = [int(frame.split('"')[-2]) for _, frame in listened if frame.startswith("SVR")]
        self._findings.whispers += len(numbers)
        if numbers != list(range(len(numbers))) or len(answered[1:]) - len(numbers) > 1:
            self._report(f"{speaker.options.name}'s whispers were lost, doubled or reordered")

    def _due_frames(self, name, wire):
        """Yield each frame that a player should get, with its match and whether it is the first."""
        options = self._taps[name][0].options
        codec = _CODECS[REALM_OF_GAME[options.game].name](self._settings, options.dialect)
        for match, events in self._told[name]:
            frames = wire.frames((0, codec.render(event)) for event in events)
            for index, (_, frame) in enumerate(frames):
                yield match, frame, index == 0

    def _check_frames(self, name, wire, heard):
        remaining, nothing = self._due_frames(name, wire), (None, None, True)
        (match, due, is_first), last_at = next(remaining, nothing), 0
        for at, frame in heard:
            if frame == due:
                if not is_first:
                    self._findings.waits.append((last_at, at))
                self._findings.frames += 1
                (match, due, is_first), last_at = next(remaining, nothing), at
            elif not wire.is_unstored(frame, in_match=not is_first):
                self._report(f"{name} got {frame!r:.150} where match {match} has {due!r:.150}")
                return
        if due is not None and not self._lost_gateway(name):
            self._report(f"{name} never got {due!r:.150} of match {match}")


def _play_again(rules, replay, steps):
    """Play the stored match again, and return its outcome.

    This raises an error if a takeover has turned the match's state back or damaged it.
    """
    chance, names = Chance(replay.seed), replay.names
    for number, logged in enumerate(steps):
        step = Step(names, chance)
        if number == 0:
            state = rules.start(msgspec.convert(replay.options, rules.options_type), step)
        else:
            causes.apply(rules, state, logged.seat, logged.cause, step)
        if encode(step.events) != encode(logged.events):
            raise ValueError(f"step {number} gives other events")
        names = step.names
    return step.outcome

"""This module knows which RoboRally AIs can be summoned.

The protocol calls each a profile. Some AIs are in students' JAR files. The lobby never runs a
student's code, so it asks the bots service to read those files.
"""

import hashlib
import math
from time import monotonic

from lobby_service.lobby import Lobby
from lobby_service.realms.roborally.records import Player
from shared._bots.programs import program_cache
from shared._files.folders import stamps_in
from shared._messages.bot_requests import JarsRead, ReadJars
from shared.realms.roborally.commands import BUILT_IN_PROFILES
from shared.realms.roborally.messages import Request
from shared.realms.roborally.settings import RoboRallySettings
from shared.streams.layout import stream

_READ_TIMEOUT_S = 8
_NO_JARS = JarsRead("", [], [])


class Profiles:
    def __init__(self, lobby: Lobby[Player], settings: RoboRallySettings) -> None:
        self._lobby = lobby
        self._folder = settings.ai_dir
        self._described = program_cache(settings.ai_dir)
        self._held = lobby.collection("awaiting_jars", int, Request)
        self._jars = _NO_JARS
        self._asked_at = -math.inf

    def names(self) -> set[str]:
        return {*self._without_jars(), *self._jars.profiles}

    @property
    def faults(self) -> list[str]:
        """Return the reasons why some JAR files could not be loaded."""
        return self._jars.faults

    def must_wait(self, player: Player, request: Request) -> bool:
        """Return true if the request has to wait for JAR files that have not been read yet.

        The request is then put aside, and is handled again later.
        """
        match request:
            case Request("LIST_SUMMONABLE_AIS"):
                pass
            case Request("SUMMON_AI" | "ASSIGN_AI", [name, *_]) if name not in self._without_jars():
                pass
            case _:
                return False
        question = self._jars_fingerprint()
        if not question:
            self._jars = _NO_JARS
        if question == self._jars.question:
            # The faults may have been fixed since the last reading.
            if self.faults and monotonic() > self._asked_at + _READ_TIMEOUT_S:
                self._request_reading(question)
            return False
        if not self._held:
            self._request_reading(question)
        self._lobby.outbox.defer()
        self._held.put(player.conn, request)
        self.tick(monotonic())
        return True

    def on_jars_read(self, answer: JarsRead) -> None:
        self._jars = answer
        self._resume_held_requests()

    def restore(self) -> None:
        # If the previous worker asked for a reading, this worker receives the answer.
        self._asked_at = monotonic()

    def tick(self, now: float) -> None:
        if not self._held:
            return
        if now < (give_up_at := self._asked_at + _READ_TIMEOUT_S):
            self._lobby.due_at = min(self._lobby.due_at, give_up_at)
        else:
            fault = "the bots service has not read the JARs yet"
            self.on_jars_read(JarsRead(self._jars_fingerprint(), self._jars.profiles, [fault]))

    def _without_jars(self) -> set[str]:
        return {*BUILT_IN_PROFILES, *self._described.now()}

    def _jars_fingerprint(self) -> str:
        """Return a hash that changes when any JAR file changes, or "" if there are no JARs."""
        stamps = stamps_in(self._folder, (".jar",))
        return hashlib.sha256(ascii(stamps).encode()).hexdigest() if stamps else ""

    def _request_reading(self, question: str) -> None:
        self._asked_at, outbox = monotonic(), self._lobby.outbox
        outbox.post(outbox.layout.bots, ReadJars(self._lobby.realm.name, question))

    def _resume_held_requests(self) -> None:
        lobby = stream("lobby", self._lobby.realm.name)
        for conn in list(self._held):
            self._lobby.outbox.resume(lobby, conn, self._held.remove(conn))

"""Which AIs there are now. The lobby runs no student's code, so the bots service reads the JARs."""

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

_PATIENCE_S = 8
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
        return self._jars.faults

    def must_wait(self, player: Player, request: Request) -> bool:
        """If a request depends on JARs that are unread, it is put aside, and comes again."""
        match request:
            case Request("LIST_SUMMONABLE_AIS"):
                pass
            case Request("SUMMON_AI" | "ASSIGN_AI", [name, *_]) if name not in self._without_jars():
                pass
            case _:
                return False
        question = self._question()
        if not question:
            self._jars = _NO_JARS
        if question == self._jars.question:
            if self.faults and monotonic() > self._asked_at + _PATIENCE_S:  # they may be mended
                self._ask(question)
            return False
        if not self._held:
            self._ask(question)
        self._lobby.outbox.defer()
        self._held.put(player.conn, request)
        self.tick(monotonic())
        return True

    def hear(self, answer: JarsRead) -> None:
        self._jars = answer
        self._release()

    def restore(self) -> None:
        self._asked_at = monotonic()  # the answer to a former worker's question comes to us

    def tick(self, now: float) -> None:
        if not self._held:
            return
        if now < (give_up_at := self._asked_at + _PATIENCE_S):
            self._lobby.due_at = min(self._lobby.due_at, give_up_at)
        else:
            fault = "the bots service has not read the JARs yet"
            self.hear(JarsRead(self._question(), self._jars.profiles, [fault]))

    def _without_jars(self) -> set[str]:
        return {*BUILT_IN_PROFILES, *self._described.now()}

    def _question(self) -> str:
        """It changes with any JAR, and is empty if there is none."""
        stamps = stamps_in(self._folder, (".jar",))
        return hashlib.sha256(ascii(stamps).encode()).hexdigest() if stamps else ""

    def _ask(self, question: str) -> None:
        self._asked_at, outbox = monotonic(), self._lobby.outbox
        outbox.post(outbox.layout.bots, ReadJars(self._lobby.realm.name, question))

    def _release(self) -> None:
        lobby = stream("lobby", self._lobby.realm.name)
        for conn in list(self._held):
            self._lobby.outbox.resume(lobby, conn, self._held.remove(conn))

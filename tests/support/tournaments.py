"""Provides the steps that the tests of tournaments and of the admin's routes share."""

import asyncio
import threading

from bots.registry import BOTS
from shared._admin.admin_token import find_admin_token
from shared._storage.lobby_records import Visitor
from shared._storage.packing import Unpacker
from shared.realms import REALM_OF_GAME
from shared.streams.layout import collection_key
from shared.streams.reader import Reader
from tests.support.waiting import PATIENCE_S, until


class Admin:
    def __init__(self, stack):
        self.stack = stack
        self.headers = {"Authorization": f"Bearer {find_admin_token(stack.settings)}"}

    def send(self, path, method="POST", **body):
        return self.stack.http.request(method, path, json=body or None, headers=self.headers)

    def do(self, path, method="POST", **body):
        answer = self.send(path, method, **body)
        assert answer.is_success, answer.text
        return answer.json() if answer.content else None

    def refusal(self, path, method="POST", **body):
        answer = self.send(path, method, **body)
        return answer.status_code, answer.json()["detail"]

    def start(self, game, **terms):
        body = {"game": game, "pause_seconds": 0} | terms
        return TournamentClient(self, self.do("/api/tournaments", **body)["id"])


class TournamentClient:
    """Reads and controls one tournament through the HTTP API."""

    def __init__(self, admin, id_):
        self.admin, self.id, self.path = admin, id_, f"/api/tournaments/{id_}"

    def now(self, rounds="all"):
        return self.admin.stack.get(self.path, rounds=rounds)

    def once(self, condition, patience_s=PATIENCE_S):
        until(lambda: condition(self.now("current")), patience_s)
        return self.now()

    def finished(self, patience_s=120):
        return self.once(lambda now: now["status"] == "finished", patience_s)

    def steer(self, verb):
        return self.admin.do(f"{self.path}/{verb}")


def pairings(tournament):
    return [pairing for round_ in tournament["rounds"] for pairing in round_["pairings"]]


def records(tournament):
    """Return the wins, draws and losses of each player."""
    rows = tournament["standings"]
    return {row["player"]: (row["wins"], row["draws"], row["losses"]) for row in rows}


def stored(stack, realm, collection, kind):
    async def read():
        reader = Reader(stack.settings)
        try:
            return await reader.values(collection_key("lobby", realm, collection), Unpacker(kind))
        finally:
            await reader.close()

    return asyncio.run(read())


def names_online(stack, realm):
    return {visitor.name for visitor in stored(stack, realm, "visitors", Visitor)} - {""}


class BackgroundBots:
    """Runs built-in bots in a thread until it is closed. By default the bots only log in."""

    def __init__(self, stack, game, count, **options):
        self._options = stack.bot_options(game, count, **{"wait": True} | options)
        self._stop = threading.Event()
        self._failures = []
        self._thread = threading.Thread(target=lambda: asyncio.run(self._play()), daemon=True)
        self._thread.start()
        self.names = [one.name for one in self._options]
        if self._options[0].wait:
            until(lambda: set(self.names) <= names_online(stack, REALM_OF_GAME[game].name))

    async def _play(self):
        tasks = [asyncio.create_task(BOTS[one.game](one)) for one in self._options]
        await asyncio.to_thread(self._stop.wait)
        self._failures = [task.exception() for task in tasks if task.done()]

    def close(self):
        self._stop.set()
        self._thread.join(PATIENCE_S)
        for failure in self._failures:
            if failure and not isinstance(failure, ConnectionError):
                raise failure

"""Runs the overlay's pods as local processes, each with its own loopback address and folder."""

import contextlib
import os
import random
import shutil
import signal
import subprocess

import redis

from tests.deploy import overlay
from tests.support.waiting import require, until

PASSWORD = "0123abcd"


class Member:
    def __init__(self, kind, address, folder, variables):
        self.kind, self.address, self.folder = kind, address, folder
        self._variables = os.environ | variables | {"ME": address, "LOOPBACK": address}
        self._process = None
        port = overlay.container(kind)["ports"][0]["containerPort"]
        self.client = redis.Redis(address, port, password=PASSWORD, retry=None, protocol=2)
        folder.mkdir()

    def _words(self, words):
        """Expand a command's words as the kubelet does, with local paths for the scripts."""
        for word in words:
            word = word.replace("$(REDISCLI_AUTH)", PASSWORD).replace("$$", "$")
            word = word.replace("/sentinel/", f"{overlay.FOLDER}/")
            word = word.replace("/repair/", f"{overlay.PROJECT}/parlour/_redis_repair/")
            yield str(self.folder) if word == "/data" else word

    def start(self):
        container = overlay.container(self.kind)
        with self.folder.with_suffix(".log").open("w") as log:
            self._process = subprocess.Popen(
                [
                    *self._words(container["command"] + container.get("args", [])),
                    *("--bind", self.address),
                ],
                cwd=self.folder,
                env=self._variables,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )

    def says(self, text):
        return text in self.folder.with_suffix(".log").read_text()

    def is_ready(self):
        probe = self._words(overlay.container("redis")["readinessProbe"]["exec"]["command"])
        return subprocess.run(list(probe), env=self._variables, capture_output=True).returncode == 0

    def kill(self):
        if self._process:
            os.killpg(self._process.pid, signal.SIGKILL)
            self._process.wait()
            self._process = None
        self.client.connection_pool.disconnect()

    def lose_volume(self):
        shutil.rmtree(self.folder)
        self.folder.mkdir()


class Members:
    def __init__(self, folder):
        require(shutil.which("getent") and shutil.which("redis-server"), "redis-server or getent")
        network = f"127.{random.randrange(1, 255)}.{random.randrange(255)}"
        addresses = {
            "redis": [f"{network}.{host}" for host in (11, 12, 13)],
            "sentinel": [f"{network}.{host}" for host in (21, 22, 23)],
        }
        variables = {
            "REDISES": " ".join(addresses["redis"]),
            "SENTINELS": " ".join(addresses["sentinel"]),
            "REDISCLI_AUTH": PASSWORD,
        }
        self.redises, self.sentinels = (
            [Member(kind, one, folder / f"{kind}-{n}", variables) for n, one in enumerate(own)]
            for kind, own in addresses.items()
        )
        self.all = self.redises + self.sentinels

    def settled(self, *redises):
        """Wait until these Redises, or all three, are ready. Return their common primary."""

        def the_primary():
            with contextlib.suppress(redis.ConnectionError):
                if all(one.is_ready() for one in redises):
                    found = [one for one in redises if one.client.role()[0] == b"master"]
                    named = {one.client.sentinel_master("parlour")["ip"] for one in self.sentinels}
                    return len(found) == 1 and named == {found[0].address} and found[0]
            return None

        redises = redises or self.redises
        return until(the_primary, patience_s=90)

    def write(self, *redises):
        """Add an entry, wait until these Redises or all three have it, and return its id."""
        primary = self.settled(*redises)
        with primary.client.client() as client:
            entry = client.xadd("moves", {"move": 4})
            assert client.wait(len(redises or self.redises) - 1, 4000)
        for one in redises or self.redises:
            until(lambda one=one: entry in dict(one.client.xrange("moves")))
        return entry

    def all_have(self, entry):
        self.settled()
        return all(entry in dict(one.client.xrange("moves")) for one in self.redises)


def start(*members):
    for member in members:
        member.start()


def kill(*members):
    for member in members:
        member.kill()

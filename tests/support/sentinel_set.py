"""Runs a primary, two replicas and three Sentinels as processes, on a network that can be cut."""

import contextlib
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

import redis

from parlour import embedded_redis
from tests.support.network import Network
from tests.support.ports import free_port
from tests.support.waiting import until

NAME = "parlour"
PATIENCE_S = 90
# After this time, the services again wait for a replica that has come back.
_REPLICA_NOTICED_S = 1.2


class Member:
    """One Redis or Sentinel process. The test reaches it by a Unix socket, which no cut affects."""

    def __init__(self, folder, logs, program, number):
        self.port, self.source = free_port(), f"127.0.0.{number}"
        self.folder = folder / str(number)
        self.folder.mkdir()
        self.socket = self.folder / "redis.sock"
        self.client = redis.Redis.from_url(
            embedded_redis.url_of(self.socket), protocol=2, socket_timeout=1
        )
        self.process = None
        self._argv = [program, self.folder / "redis.conf"]
        self._common = [
            f"port {free_port()}",
            "bind 127.0.0.1",
            f"bind-source-addr {self.source}",
            f"unixsocket {self.socket}",
            f"dir {self.folder}",
            f"logfile {logs / f'redis-{number}.log'}",
        ]

    def configure(self, *lines, flags=()):
        self._argv[1].write_text("\n".join([*self._common, *lines, ""]))
        self._argv += flags

    def start(self):
        self.process = subprocess.Popen(self._argv)
        until(lambda: self.ask("PING"))

    def ask(self, *words):
        """Return the reply to a command, or None if the process is unreachable or refuses it."""
        with contextlib.suppress(redis.RedisError):
            return self.client.execute_command(*words)

    def kill(self):
        if self.process:
            self.process.kill()
            self.process.wait()


class SentinelSet:
    def __init__(self, logs):
        program = embedded_redis.find_server()
        self._folder = Path(tempfile.mkdtemp(prefix="parlour-test-"))
        self.network = Network()
        self.servers = [Member(self._folder, logs, program, n) for n in (11, 12, 13)]
        self.sentinels = [Member(self._folder, logs, program, n) for n in (21, 22, 23)]
        addresses = ",".join(f"127.0.0.1:{sentinel.port}" for sentinel in self.sentinels)
        self.url = f"redis+sentinel://{addresses}/{NAME}"
        try:
            self._set_up()
        except BaseException:
            self.close()
            raise

    def _set_up(self):
        first = self.servers[0]
        for server in self.servers:
            server.configure(
                'save ""',
                "appendonly yes",
                "appendfsync no",
                "repl-diskless-sync-delay 0",
                "repl-backlog-size 16mb",
                "replica-announce-ip 127.0.0.1",
                f"replica-announce-port {server.port}",
                "" if server is first else f"replicaof 127.0.0.1 {first.port}",
            )
            self.network.add(server)
            server.start()
        until(lambda: _replica_count(first) == 2)
        for sentinel in self.sentinels:
            sentinel.configure(
                f"sentinel monitor {NAME} 127.0.0.1 {first.port} 2",
                f"sentinel down-after-milliseconds {NAME} 2000",
                f"sentinel failover-timeout {NAME} 3000",
                "sentinel announce-ip 127.0.0.1",
                f"sentinel announce-port {sentinel.port}",
                flags=["--sentinel"],
            )
            self.network.add(sentinel)
            sentinel.start()
        until(self._is_healthy, PATIENCE_S)

    @property
    def primary(self):
        """Return the primary according to the Sentinel that has the newest configuration."""

        def find():
            news = []
            for sentinel in self.sentinels:
                with contextlib.suppress(redis.RedisError):
                    epoch = sentinel.client.sentinel_master(NAME)["config-epoch"]
                    news.append((epoch, sentinel.client.sentinel_get_master_addr_by_name(NAME)[1]))
            return news and max(news)[1]

        port = until(find)
        return next(server for server in self.servers if server.port == port)

    @property
    def replicas(self):
        primary = self.primary
        return [server for server in self.servers if server is not primary]

    @property
    def client(self):
        return self.primary.client

    def kill(self):
        """Kill the primary. If `start` follows, a failover may happen before the restart."""
        self._killed = self.primary
        self._killed.kill()

    def start(self):
        self._killed.start()
        self.recover()

    def order_failover(self, sentinel):
        """Order a failover until one succeeds, and return the time of the promotion."""
        former = self.primary

        def has_happened():
            state = sentinel.client.sentinel_master(NAME)
            if state["port"] == former.port and "failover_in_progress" not in state["flags"]:
                sentinel.ask("SENTINEL", "FAILOVER", NAME)
            return self.primary is not former

        until(has_happened, PATIENCE_S)
        return time.monotonic()

    def await_promotion(self, former):
        """Wait until another server is the primary, and return the time of that."""
        until(lambda: self.primary is not former, PATIENCE_S)
        return time.monotonic()

    def recover(self):
        """Undo all network cuts, and wait until both replicas follow the primary.

        This also demotes a former primary, for which Sentinel would take 8 s or more.
        """
        self.network.heal()

        def follow_the_primary():
            if self._is_settled():
                primary = self.primary
                for server in set(self.servers) - {primary}:
                    server.ask("REPLICAOF", "127.0.0.1", primary.port)
            return self._is_healthy()

        def stays_healthy():
            until(follow_the_primary, PATIENCE_S)
            time.sleep(_REPLICA_NOTICED_S)
            return self._is_healthy()

        until(stays_healthy, PATIENCE_S)

    def _is_settled(self):
        states = [sentinel.client.sentinel_master(NAME) for sentinel in self.sentinels]
        return len({state["port"] for state in states}) == 1 and all(
            state["flags"] == "master" and state["num-other-sentinels"] == 2 for state in states
        )

    def _is_healthy(self):
        flags = [
            replica["flags"]
            for sentinel in self.sentinels
            for replica in sentinel.client.sentinel_slaves(NAME)
        ]
        return self._is_settled() and flags == ["slave"] * 6 and _replica_count(self.primary) == 2

    def close(self):
        for member in (*self.sentinels, *self.servers):
            member.kill()
            member.client.close()
        self.network.close()
        shutil.rmtree(self._folder)


def _replica_count(server):
    role = server.ask("ROLE")
    if not role or role[0] != b"master":
        return 0
    # A replica that is still loading has acknowledged nothing, and does not count.
    return sum(int(acknowledged) > 0 for *_, acknowledged in role[2])

import contextlib
import shutil
import subprocess
import tempfile
from itertools import count
from pathlib import Path

import redis

from parlour import embedded_redis
from shared._settings.models import EmbeddedRedisSettings
from tests.support.waiting import until


class RedisServer:
    """A Redis process with the same options as the one that `parlour serve` starts."""

    def __init__(self, program=None):
        self.folder = Path(tempfile.mkdtemp(prefix="parlour-test-"))
        self.socket = self.folder / "redis.sock"
        self.url = embedded_redis.url_of(self.socket)
        self.client = redis.Redis.from_url(self.url, protocol=2)
        self._argv = embedded_redis.command_line(
            program or embedded_redis.find_server(),
            self.folder,
            self.socket,
            EmbeddedRedisSettings(),
        )
        self._loans = count()
        self.start()

    def start(self):
        self.process = subprocess.Popen(self._argv)
        until(self._answers)

    def _answers(self):
        try:
            return self.socket.exists() and self.client.ping()
        except redis.RedisError:
            return False

    @contextlib.contextmanager
    def borrowed(self):
        """Give one test a URL of this server, and empty the server afterwards.

        The URL works only meanwhile, so a client that one test leaves behind cannot reach the next.
        """
        link = self.folder / f"loan-{next(self._loans)}.sock"
        link.symlink_to(self.socket)
        try:
            yield embedded_redis.url_of(link)
        finally:
            link.unlink()
            self.client.client_kill_filter(_type="normal", skipme=True)
            self.client.flushall()
            self.client.script_flush()

    def kill(self):
        self.process.kill()
        self.process.wait()
        self.socket.unlink(missing_ok=True)

    def close(self):
        self.client.close()
        self.kill()
        shutil.rmtree(self.folder)

import os
import shutil
import subprocess
import tempfile
from itertools import count
from pathlib import Path

import psycopg

from tests.support.waiting import require


class PostgresServer:
    def __init__(self):
        found = shutil.which("initdb") or max(
            Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None
        )
        self._bin = Path(require(found, "PostgreSQL")).resolve().parent
        self._folder = Path(tempfile.mkdtemp(prefix="parlour-test-"))
        self._user = "postgres" if os.geteuid() == 0 else None  # PostgreSQL refuses to run as root.
        if self._user:
            shutil.chown(self._folder, self._user)
        self._numbers = count()
        self._run("initdb", "-U", "parlour", "-E", "UTF8", "--auth=trust", "--no-sync")
        self.start()

    def _run(self, program, *arguments):
        argv = [self._bin / program, "-D", self._folder / "data", *arguments]
        subprocess.run(argv, user=self._user, cwd="/", check=True, stdout=subprocess.DEVNULL)

    def start(self):
        options = f"-k {self._folder} -c listen_addresses= -c fsync=off"
        self._run("pg_ctl", "start", "--wait", "-l", self._folder / "log", "-o", options)

    def stop(self):
        self._run("pg_ctl", "stop", "--wait", "-m", "immediate")

    def new_database(self):
        """Create an empty database, and return its URL."""
        name = f"test{next(self._numbers)}"
        with psycopg.connect(self._url("postgres"), autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return self._url(name)

    def _url(self, database):
        return f"postgresql://parlour@/{database}?host={self._folder}"

    def close(self):
        self.stop()
        shutil.rmtree(self._folder)

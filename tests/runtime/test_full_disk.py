"""Tests a disk that fills up under Redis or under SQLite, and is then cleared."""

import contextlib
import os
import resource
import select
import shutil
import sqlite3
import subprocess

import pytest

from games.registry import GAMES
from tests.hanze.dialogue import (
    EARLIER,
    YOUR_TURN,
    ended,
    first_wins,
    in_match,
    logged_in,
    moved,
    pair,
    play,
)
from tests.support.waiting import until

BOTH_SERVERS = pytest.mark.parametrize("redis_server", ["embedded", "system"], indirect=True)
UNLIMITED = resource.RLIM_INFINITY
REFUSED = "ERR Server cannot start new matches now"


@pytest.fixture
def limit_redis(redis_server):
    """Give a function that sets the size beyond which Redis cannot write to a file."""
    redis_server.kill()
    redis_server._argv = ["sh", "-c", 'trap "" XFSZ; exec "$@"', "sh", *redis_server._argv]
    redis_server.start()
    return lambda size: resource.prlimit(
        redis_server.process.pid, resource.RLIMIT_FSIZE, (size, UNLIMITED)
    )


@pytest.fixture
def small_disk(tmp_path):
    folder = tmp_path / "disk"
    folder.mkdir()
    if subprocess.run(["mount", "-t", "tmpfs", "-o", "size=80m", "tmpfs", folder]).returncode:
        pytest.skip("mounting a small file system needs CAP_SYS_ADMIN")
    yield folder
    subprocess.run(["umount", "--lazy", folder], check=True)


def fill_as_the_move_is_stored(monkeypatch, limit_redis):
    """Fill the disk so that the move reaches Redis's file, but the worker's commit does not."""
    rules = GAMES["tictactoe"]

    def fill_and_act(*arguments):
        monkeypatch.undo()
        limit_redis(1)
        rules.act(*arguments)

    monkeypatch.setattr(rules, "act", fill_and_act)


@BOTH_SERVERS
@pytest.mark.parametrize("then", ["room is made", "Redis is killed"])
def test_nobody_hears_of_a_move_that_redis_could_not_write_down(
    limit_redis, serve, redis_server, monkeypatch, logged, then
):
    stack = serve(hanze=EARLIER)
    alice, bob = in_match(stack)
    fill_as_the_move_is_stored(monkeypatch, limit_redis)
    alice.send("move 0")
    logged("Errors writing to the AOF file: File too large")
    assert select.select([alice.socket, bob.socket], [], [], 0.3)[0] == []

    if then == "room is made":
        limit_redis(UNLIMITED)
    else:
        redis_server.kill()
        redis_server.start()
    alice.expect("OK", moved("alice", 0))
    bob.expect(moved("alice", 0), YOUR_TURN)
    assert play(bob, alice, [3, 1, 4, 2]) == ended("LOSS", 1, -1)
    stack.recorded(1)
    redis_server.kill()
    redis_server.start()  # This start shows that Redis's file is undamaged.
    alice.expect(ended("WIN", 1, -1))
    first_wins(*pair(alice, bob))


def test_a_full_disk_under_sqlite_stops_new_matches_and_loses_no_result(small_disk, serve, logged):
    stack = serve(hanze=EARLIER, data_dir=small_disk)
    alice, bob = in_match(stack)
    carol = logged_in(stack, "carol")
    with (small_disk / "ballast").open("wb") as ballast:
        os.posix_fallocate(ballast.fileno(), 0, shutil.disk_usage(small_disk).free)
    first_wins(alice, bob)
    logged("database or disk is full")
    until(lambda: carol.ask("subscribe Reversi") == REFUSED)
    assert stack.get("/api/matches", status="finished")["total"] == 0

    (small_disk / "ballast").unlink()
    stack.recorded(1)
    until(lambda: carol.ask("subscribe Reversi") == "OK")
    first_wins(*pair(alice, bob))
    stack.recorded(2)
    assert stack.get("/api/players/alice")["games"][0]["wins"] == 2
    with contextlib.closing(sqlite3.connect(small_disk / "parlour.sqlite")) as database:
        assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]

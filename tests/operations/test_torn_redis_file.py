"""Tests the repair of Redis's file after a power cut, by `serve` and by the containers' script."""

import contextlib
import random
import shutil
import subprocess
from pathlib import Path

import pytest
import yaml

from parlour import _redis_repair as redis_repair
from parlour import embedded_redis
from shared.errors import SetupError
from tests.cli.test_serve import Served, complaint
from tests.hanze.dialogue import EARLIER, first_wins, in_match
from tests.support.commands import run
from tests.support.stacks import PROJECT, settings_on_free_ports
from tests.support.waiting import require

ZEROS = bytes(4096)


def command(*words):
    return b"*%d\r\n" % len(words) + b"".join(b"$%d\r\n%b\r\n" % (len(w), w) for w in words)


def transaction(value):
    writes = command(b"SET", b"a", value) + command(b"SET", b"b", value)
    return command(b"MULTI") + writes + command(b"EXEC")


WHOLE, NEXT = transaction(b"1\0\r\n") + transaction(b"2"), transaction(b"3" * 50)
TORN = {
    "zeros": ZEROS,
    "half a transaction": NEXT[:120],
    "half a transaction and zeros": NEXT[:120] + ZEROS,
    "all but its last byte": NEXT[:-1] + ZEROS,
    "half a command and zeros": command(b"SET", b"a", b"3" * 50)[:40] + ZEROS,
    "another file's bytes": random.Random(1).randbytes(4096),
}
DAMAGED = {
    "zeros before a transaction": ZEROS + NEXT,
    "zeros inside a transaction": NEXT[:30] + ZEROS + NEXT[60:] + NEXT,
    "zeros before commands": ZEROS + command(b"SET", b"a", b"3") * 3,
}


def appended_file(folder):
    return max((folder / "appendonlydir").glob("*.incr.aof"))


def start_script(file):
    if file == "docker-compose.yml":
        return yaml.safe_load((PROJECT / file).read_text())["services"]["redis"]["entrypoint"]
    pod = next(yaml.safe_load_all((PROJECT / file).read_text()))["spec"]["template"]["spec"]
    return pod["containers"][0]["command"]


def repair_as_serve_does(folder):
    with contextlib.suppress(SetupError):
        redis_repair.repair(embedded_redis.find_server(), folder)
        return True


def repair_as_a_container_does(folder):
    require(shutil.which("redis-check-aof"), "redis-check-aof")
    shell, script = start_script("docker-compose.yml")
    redis = yaml.safe_load((PROJECT / "docker-compose.yml").read_text())["services"]["redis"]
    mounts = {volume.split(":")[1]: volume.split(":")[0] for volume in redis["volumes"]}
    argv = [shell, PROJECT / mounts[str(Path(script).parent)] / Path(script).name]
    ran = subprocess.run([*argv, "echo", "started"], cwd=folder, capture_output=True, text=True)
    assert ran.stderr.count("\n") == (ran.returncode != 0 or any(folder.glob("*.torn-*")))
    return ran.stdout == "started\n"


both_ways = pytest.mark.parametrize(
    ("redis_server", "repair"),
    [("embedded", repair_as_serve_does), ("system", repair_as_a_container_does)],
    indirect=["redis_server"],
    ids=["serve", "container"],
)


def test_kubernetes_starts_redis_as_compose_does():
    assert start_script("k8s/redis.yaml") == start_script("docker-compose.yml")


@both_ways
def test_a_torn_end_is_copied_and_cut_at_the_last_whole_transaction(redis_server, repair):
    folder = redis_server.folder
    for name, end in {"nothing": b"", **TORN}.items():
        redis_server.kill()
        appended_file(folder).write_bytes(WHOLE + end)
        assert repair(folder) and appended_file(folder).read_bytes() == WHOLE, name
        copies = list(folder.glob("*.torn-*"))
        assert [copy.read_bytes() for copy in copies] == [WHOLE + end] * bool(end)
        for copy in copies:
            copy.unlink()
        redis_server.start()
        assert redis_server.client.mget("a", "b") == [b"2", b"2"]


@both_ways
def test_damage_before_the_end_is_left_as_it_is(redis_server, repair):
    folder = redis_server.folder
    redis_server.kill()
    for name, rest in DAMAGED.items():
        appended_file(folder).write_bytes(WHOLE + rest)
        assert not repair(folder) and appended_file(folder).read_bytes() == WHOLE + rest, name
    appended_file(folder).write_bytes(WHOLE)
    next(folder.glob("appendonlydir/*.base.*")).write_bytes(b"REDIS0010" + ZEROS)
    assert not repair(folder) and not list(folder.glob("*.torn-*"))


@both_ways
def test_a_file_that_was_just_rewritten_may_be_empty_or_all_zeros(redis_server, repair):
    redis_server.kill()
    for content in (b"", ZEROS):
        (file := appended_file(redis_server.folder)).write_bytes(content)
        assert repair(redis_server.folder) and file.read_bytes() == b""


@both_ways
def test_a_first_start_has_nothing_to_repair(redis_server, repair, tmp_path):
    assert repair(tmp_path) and not list(tmp_path.iterdir())


def test_serve_starts_after_a_power_cut_and_names_the_way_out_of_worse(tmp_path, capfd):
    settings = settings_on_free_ports(data_dir=tmp_path, hanze=EARLIER)

    def play(total):
        with contextlib.closing(Served(settings)) as server:
            first_wins(*in_match(server))
            server.recorded(total)

    play(total=1)
    file = appended_file(tmp_path / "redis")
    file.write_bytes(file.read_bytes() + ZEROS)
    assert "torn end" in run("doctor", settings=settings).out
    play(total=2)
    assert "cut at its last whole transaction" in capfd.readouterr().err

    file.write_bytes(ZEROS + file.read_bytes()[len(ZEROS) :])
    assert f"move {tmp_path / 'redis'} away" in complaint(settings, "serve")
    assert run("doctor", settings=settings).status == 1
    (tmp_path / "redis").rename(tmp_path / "redis.damaged")
    play(total=3)

"""Tests `parlour doctor`, and the same checks when a service starts."""

import contextlib
import shutil
import socket
import subprocess
from types import SimpleNamespace

import psycopg
import pytest

from api_service.storage.database import migrate, open_database
from tests.cli.test_serve import Served
from tests.hanze.dialogue import EARLIER, first_wins, in_match
from tests.support.commands import run
from tests.support.stacks import PARLOUR, environment_for, settings_on_free_ports
from tests.support.waiting import until


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def problems(*arguments, **options):
    ran = run("doctor", *arguments, **options)
    found = [line for line in ran.out.splitlines() if line.startswith("PROBLEM")]
    assert ran.status == bool(found) and not ran.err
    return found


def test_a_new_installation_is_well_and_nothing_is_created(tmp_path):
    ran = run("doctor", settings=settings_on_free_ports())
    subjects = [line.split()[:2] for line in ran.out.splitlines()]
    assert subjects == [
        ["ok", one] for one in ("settings", "games", "ports", "Redis", "SQL", "disk")
    ]
    assert ran.status == 0 and not list(tmp_path.iterdir())


def test_a_running_server_is_well_and_its_match_goes_on():
    settings = settings_on_free_ports(hanze=EARLIER, gateway={"drain_seconds": 0})
    assert "Not ready after 0 s: api" in run("wait", "--seconds", 0, settings=settings).err
    with contextlib.closing(Served(settings)) as server:
        table = in_match(server)
        assert run("wait", settings=settings).status == 0
        ran = run("doctor", settings=settings)
        assert ran.status == 0 and "running Parlour" in ran.out and "evicts nothing" in ran.out
        first_wins(*table)
        server.recorded(1)
        with socket.create_server(("127.0.0.1", 0)) as stranger:
            port = str(stranger.getsockname()[1])
            (line,) = problems(settings=settings, PARLOUR_OKEY__PORT=port)
        assert f"Port {port} (Okey) is taken" in line and "PARLOUR_OKEY__PORT" in line


def test_two_settings_with_one_port_are_named():
    (line,) = problems("--settings-only", PARLOUR_CATAN__PORT_2016="8092")
    assert "PARLOUR_CATAN__PORT and PARLOUR_CATAN__PORT_2016 are both 8092" in line


ENV_FILE = """\
# For the café
PARLOUR_HANZE__DIALECT=classic

PARLOUR_HANZE_TURN_SECONDS=5
PARLOUR_API__PORT=eighty
parlour_log__level=debug
PALOUR_OKEY__PORT=9000
HEXCHESS__PORT=9001
PARLOUR_CHAT__ENABLED: false
PARLOUR_ROBORALLY__PASSWORD="se|cret"
COMPOSE_PROJECT_NAME=class
TZ=Europe/Amsterdam
DATABASE_URL=another program's
PARLOUR_DOMAIN=example.org
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_each_bad_line_of_an_env_file_is_named_with_its_cure(tmp_path, encoding):
    (tmp_path / ".env").write_text(ENV_FILE, encoding, newline="\r\n")
    (tmp_path / "docker-compose.override.yml").write_text("x-domain: ${PARLOUR_DOMAIN}")
    found = problems("--settings-only")
    if not encoding.startswith("utf-8"):
        assert "save it as UTF-8" in found.pop(0)
    expected = {
        4: "the nearest is PARLOUR_HANZE__TURN_SECONDS",
        5: "api.port is not valid",
        6: "the nearest is PARLOUR_LOG__LEVEL",
        7: "the nearest is PARLOUR_OKEY__PORT",
        8: "the nearest is PARLOUR_HEXCHESS__PORT",
        9: "the form is NAME=value",
        10: "roborally.password is not valid",
    }
    for line, (number, cure) in zip(found, expected.items(), strict=True):
        assert f".env, line {number}: " in line and cure in line and "cret" not in line


def test_a_named_env_file_supplies_the_values(tmp_path):
    (tmp_path / "class.env").write_text("export PARLOUR_OKEY__PORT='8090' # as HexChess\n")
    assert "both 8090" in problems("--settings-only", "--env-file", "class.env")[0]
    assert "cannot be read" in problems("--settings-only", "--env-file", "other.env")[0]


def test_a_misspelt_or_bad_variable_in_the_shell_is_named():
    assert "PARLOUR_DATA_DIR" in problems("--settings-only", PARLOUR_DATADIR="x")[0]
    assert "PARLOUR_API__PORT: " in problems(PARLOUR_API__PORT="0")[0]


def test_folders_files_and_a_full_disk_are_named(tmp_path, monkeypatch):
    (tmp_path / "bad.txt").write_text("Name: x\nCourse:\nSP1 lava\n")
    folders = {"scenario_dir": tmp_path, "ai_dir": "missing", "replay_dir": "bad.txt/replays"}
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=1 << 20))
    disk, scenario, replays, ais = problems(settings=settings_on_free_ports(roborally=folders))
    assert "1 MiB free" in disk and "bad.txt, line 3" in scenario
    assert "is not a folder" in replays and "missing: this folder cannot be read" in ais


def test_a_damaged_sqlite_file_is_named(tmp_path):
    settings = settings_on_free_ports(data_dir=tmp_path)
    migrate(engine := open_database(settings))
    engine.dispose()
    with (tmp_path / "parlour.sqlite").open("r+b") as file:
        file.seek(-4096, 2)
        file.write(b"\xff" * 4096)
    assert "SQL" in problems(settings=settings)[0]


@pytest.mark.parametrize("redis_server", ["embedded", "system"], indirect=True)
def test_a_redis_that_may_lose_data_is_named_and_not_written_to(make_settings, redis_server):
    settings, client = make_settings(), redis_server.client
    assert problems(settings=settings) == [] and client.dbsize() == 0
    client.config_set("appendfsync", "everysec")
    assert "everysec" in problems(settings=settings)[0]
    client.config_set("maxmemory-policy", "allkeys-lru", "appendonly", "no")
    evicts, forgets = problems(settings=settings)
    assert "maxmemory-policy noeviction" in evicts and "appendonly yes" in forgets
    client.hset("parlour:meta", mapping={"format": 1, "game_partitions": 2})
    assert "2 game partitions" in problems(settings=settings)[0]
    client.config_set("requirepass", "secret")
    assert "Cannot use Redis" in problems(settings=settings)[0]


def test_the_lobby_warns_of_such_a_redis_and_starts(make_settings, redis_server):
    redis_server.client.config_set("appendonly", "no")
    argv, environment = [*PARLOUR, "run", "lobby"], environment_for(make_settings())
    with subprocess.Popen(argv, env=environment, stderr=subprocess.PIPE, text=True) as lobby:
        try:
            assert "appendonly yes" in lobby.stderr.readline()
            until(lambda: redis_server.client.hlen("parlour:lobby.leases"))
        finally:
            lobby.kill()


@pytest.mark.parametrize("redis_server", ["embedded", "system"], indirect=True)
def test_people_play_under_an_acl_without_info(serve, redis_server):
    rules = ("on", ">a/b", "~parlour:*", "+@all", "-@dangerous")
    redis_server.client.execute_command("ACL", "SETUSER", "class", *rules)
    url = redis_server.url.replace("//", "//class:a%2Fb@")
    stack = serve(redis_url=url, hanze=EARLIER)
    first_wins(*in_match(stack))
    stack.recorded(1)
    assert "refuses INFO" in run("doctor", settings=stack.settings).out


def database_in(postgres, encoding):
    url = postgres.new_database()
    with psycopg.connect(url, autocommit=True) as connection:
        name = f"{connection.info.dbname}_{encoding}".lower()
        connection.execute(
            f"CREATE DATABASE {name} ENCODING {encoding} LOCALE 'C' TEMPLATE template0"
        )
        return url.replace(f"/{connection.info.dbname}?", f"/{name}?")


def test_an_sql_ascii_database_records_any_name(serve, postgres):
    stack = serve(database_url=database_in(postgres, "SQL_ASCII"), hanze=EARLIER)
    first_wins(*in_match(stack, names=("Łukasz", "bob")))
    assert stack.recorded(1, player="łukasz")[0]["players"][0]["player"] == "Łukasz"


def test_a_new_latin1_database_is_refused_and_one_in_use_is_shown_the_way_out(
    make_settings, postgres
):
    settings = make_settings(database_url=database_in(postgres, "LATIN1"))
    argv, environment = [*PARLOUR, "run", "api"], environment_for(settings)
    ran = subprocess.run(argv, env=environment, capture_output=True, text=True, timeout=60)
    assert ran.returncode == 1 and ran.stderr.count("\n") == 1 and "LATIN1" in ran.stderr
    migrate(engine := open_database(settings))
    engine.dispose()
    assert "`parlour backup`" in problems(settings=settings)[0]
    assert run("backup", "b", settings=settings).status == 0

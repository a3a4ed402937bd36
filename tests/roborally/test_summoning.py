import contextlib
import json
import sys
from pathlib import Path

import psutil
import pytest
from structlog.testing import capture_logs

from shared._bots.programs import load_program, load_programs, warn_of_bare_jars
from shared._files.folders import FolderCache
from shared._messages.bot_requests import SummonBots
from shared._messages.common import Command
from shared._storage.packing import pack
from shared.errors import SetupError
from tests.roborally.dialogue import ADMIN, deal, gather, news, promote, registered, start
from tests.support.waiting import until


@pytest.fixture
def ai_dir(tmp_path):
    (folder := tmp_path / "ai").mkdir()
    script = str(Path(__file__).with_name("stubborn_ai.py"))
    words = [sys.executable, script, "{host}", "{port}", "{name}", "{game}"]
    (folder / "stubborn.toml").write_text(f"command = {json.dumps(words)}")
    return folder


def summon_stubborn(master, name):
    master.send(f"SUMMON_AI | stubborn | {name}")
    return json.loads(master.skip_to(f"GAME_CHAT_MESSAGE | {name} | ").split(" | ")[2])


def is_running(pid):
    with contextlib.suppress(psutil.NoSuchProcess):
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE


def refusals(redis_server, name):
    return redis_server.client.hget("parlour:lobby:roborally:refusals", name) or b""


def test_assigned_ais_play_an_admins_game_and_then_go(serve):
    stack = serve(roborally=ADMIN | {"password": "door", "max_turns": 3})
    (admin,) = registered(stack, "Admin")
    promote(admin)
    admin.ask("SET_UP_GAME | First Steps | g")
    assert admin.ask("ASSIGN_AI | genius | X | g") == "AI_NOT_FOUND | genius"
    assert admin.ask("ASSIGN_AI | random | X | h") == "GAME_NOT_FOUND | h"
    admin.send("ASSIGN_AI | planner | P | g", "ASSIGN_AI | random | R | g")
    admin.lines(2)
    until(lambda: admin.ask("GET_GAME | g") == "GAME | First Steps | 2 | 4 | false | g")
    admin.send("LAUNCH_GAME | g")

    assert set(admin.lines(2)) == {"PLAYER_DISCONNECTED | P", "PLAYER_DISCONNECTED | R"}
    assert stack.recorded(1)[0]["reason"] in ("turn_limit", "played_out")


def test_a_program_gets_names_as_text_is_capped_and_ends_with_its_game(
    serve, ai_dir, redis_server, monkeypatch
):
    monkeypatch.setenv("PARLOUR_ADMIN_TOKEN", "not for students")
    stack = serve(roborally={"ai_dir": ai_dir, "password": "door"}, bots={"max_programs": 1})
    (ada,) = registered(stack, "Ada")
    assert ada.ask("LIST_SUMMONABLE_AIS") == "AIS | planner | random | stubborn"
    gather([ada], game="it's {name}")
    ada.send("SUMMON_AI | stubborn | --help")
    until(lambda: b"no name may start with -" in refusals(redis_server, "Ada"))

    report = summon_stubborn(ada, "a b; $(echo c) {password}")
    assert report["variables"] == {"PARLOUR_BOT_PASSWORD": "door"} and report["cwd"] == str(ai_dir)
    ada.send("SUMMON_AI | stubborn | Second")
    until(lambda: b"bots.max_programs is 1" in refusals(redis_server, "Ada"))
    assert all(map(is_running, report["pids"]))

    ada.send("LEAVE_GAME")
    ada.skip_to("PLAYER_DISCONNECTED")
    until(lambda: not any(map(is_running, report["pids"])))
    assert ada.ask("LIST_GAMES") == "GAMES | "


def test_a_game_outlives_killed_workers_in_mid_programming_but_no_program_its_service(
    serve_processes, ai_dir
):
    stack = serve_processes(roborally=ADMIN | {"ai_dir": ai_dir})
    ada, bo, cy, guesser = registered(stack, "Ada", "Bo", "Cy", "Guesser")
    start([ada, bo])
    hands = deal([ada, bo])
    chosen = ada.ask("GAME_CHOICE | PROGRAMMING | 4,3,2,1,0")
    assert chosen == "CHOSEN | Ada | PROGRAMMING | " + " | ".join(hands[0][4::-1])
    gather([cy], game="other")
    report = summon_stubborn(cy, "Stubborn")
    news(guesser)
    guesser.send(*["REQUEST_ADMIN_PRIVILEGES | no"] * 5, "ECHO | done")
    guesser.lines(4)
    for service in ("lobby", "game", "bots"):
        stack.replace(service)

    ada.send("GAME_CHOICE | PROGRAMMING | 0,1,2,3,4")
    ada.skip_to("NOT_WAITING_FOR_THIS_CHOICE | PROGRAMMING")
    bo.send("GAME_CHOICE | PROGRAMMING | 0,1,2,3,4")
    assert bo.skip_to("CHOSEN") == "CHOSEN | Bo | PROGRAMMING | " + " | ".join(hands[1][:5])
    assert bo.line() == chosen
    for client in (ada, bo):
        client.send("GAME_CHOICE | ANNOUNCE_POWER_DOWN | 1")
    assert bo.skip_to("EXECUTING_PROGRAM_CARD | Ada").endswith(hands[0][4])
    guesser.skip_to("ADMIN_PRIVILEGES_DENIED")
    guesser.skip_to("PRIVATE_CHAT_MESSAGE")
    until(lambda: not any(map(is_running, report["pids"])))


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        (["sh", "-c", "yes | head -99999; echo no map >&2; exit 3"], "with exit code 3: no map"),
        (["sh", "-c", "echo usage: ai NAME"], "with exit code 0: usage: ai NAME"),
        (["sh", "-c", "kill -KILL $$"], "by signal 9"),
        (["./absent"], "./absent cannot be started (No such file or directory)"),
    ],
)
def test_a_new_program_that_dies_at_its_start_leaves_its_reason(
    serve, ai_dir, redis_server, words, reason
):
    (ada,) = registered(serve(roborally={"ai_dir": ai_dir}), "Ada")
    gather([ada])
    (ai_dir / "frail.toml").write_text(f"command = {json.dumps(words)}")
    with capture_logs() as logs:
        ada.send("SUMMON_AI | frail | X")
        until(lambda: reason.encode() in refusals(redis_server, "Ada"))
    assert reason.rpartition(": ")[2] in str(logs)


def test_a_program_that_was_given_the_password_is_not_quoted_in_public(serve, ai_dir, redis_server):
    (ada,) = registered(serve(roborally={"ai_dir": ai_dir, "password": "door"}), "Ada")
    gather([ada])
    (ai_dir / "frail.toml").write_text('command = ["echo", "usage: ai {password}"]')
    with capture_logs() as logs:
        ada.send("SUMMON_AI | frail | X")
        until(lambda: b"log has its last output" in refusals(redis_server, "Ada"))
    assert b"usage" not in refusals(redis_server, "Ada")
    assert "usage: ai" in str(logs) and "door" not in str(logs)


def test_a_new_scenario_is_offered_without_a_restart(serve, tmp_path):
    (folder := tmp_path / "boards").mkdir()
    (ada,) = registered(
        serve(roborally={"scenario_dir": folder, "built_in_scenarios": False}), "Ada"
    )
    (folder / "new.txt").write_text("Name: New\nCourse:\nSP1 CP1")
    assert ada.ask("LIST_SCENARIOS") == "SCENARIOS | New"
    assert ada.ask("CREATE_GAME | New | g") == "PLAYER_JOINED | Ada"


def test_the_service_starts_bots_of_any_game_once_however_often_it_is_asked(serve, redis_server):
    stack = serve()
    summons = SummonBots("one", "tictactoe", ("x", "o"), matches=1)
    second = SummonBots("two", "tictactoe", ("p", "q"), matches=1)
    for count, batch in enumerate(([summons, summons], [summons, second]), 1):
        redis_server.client.xadd("parlour:bots:0", {"m": pack([Command(0, one) for one in batch])})
        matches = stack.recorded(count)
    players = [{player["player"] for player in match["players"]} for match in matches]
    assert players == [{"p", "q"}, {"x", "o"}]


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ('\ncomand = "x"', "line 2: there is no key 'comand'"),
        ("", "line 1: the command is not valid: it must be given"),
        ('command = "x \'y"', "line 1: the command is not valid: No closing quotation"),
        ('command = "x {user}"', "{user} is none of the placeholders"),
        ('command = "{name}"', "the program itself cannot hold a placeholder"),
        ('command = "x"\nName = "a|b"', "line 2: the name must be text"),
        ("java -jar x.jar", "this is not valid TOML"),
        pytest.param("name = " + "9" * 60_000, "this is not valid TOML", id="a long number"),
        (r'command = "x \u0000"', "line 1: the command is not valid: it holds a null"),
    ],
)
def test_a_bad_profile_is_reported_with_its_cause(tmp_path, text, complaint):
    (path := tmp_path / "team.toml").write_text(text)
    with pytest.raises(SetupError, match=r"team\.toml") as error:
        load_program(path)
    assert complaint in str(error.value)


def test_a_file_that_breaks_its_reader_is_skipped_and_named_once(tmp_path):
    def load(path):
        return load_program(path) if path.stem == "good" else 1 / 0

    shelf = FolderCache(tmp_path, (".toml",), load)
    for name in ("bad", "good"):
        (tmp_path / f"{name}.toml").write_text('command = "x"')
    with capture_logs() as logs:
        assert list(shelf.now()) == list(shelf.now()) == ["good"]
    (entry,) = logs
    assert "bad.toml" in entry["event"]


def test_without_java_a_jar_that_no_profile_mentions_is_warned_of(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv("JAVA_HOME", raising=False)
    (tmp_path / "one.jar").touch()
    (tmp_path / "someone.jar").touch()
    (tmp_path / "team.toml").write_text('Command = "java -jar someone.jar"\r\n', encoding="utf-16")
    with capture_logs() as logs:
        warn_of_bare_jars(tmp_path, load_programs(tmp_path).values())
    (entry,) = logs
    assert "/one.jar: Java is not installed" in entry["event"]


@pytest.mark.parametrize(
    ("command", "meant"),
    [
        (r'"java -cp lib\team7.jar Main"', "lib/team7.jar"),
        (r'"java -cp lib\ai.jar Main"', "lib/ai.jar"),
        (r'"java -cp .\\lib\\new.JAR Main"', "./lib/new.JAR"),
        (r"'java -cp lib\team7.jar Main'", "lib/team7.jar"),
        (r'["java", "-cp", "lib\team7.jar", "Main"]', "lib/team7.jar"),
        (r'"java -cp out\bin;lib\team7.jar Main"', "out/bin:lib/team7.jar"),
    ],
)
def test_a_windows_path_in_a_profile_is_read_as_meant_with_a_warning(tmp_path, command, meant):
    (tmp_path / "out/bin").mkdir(parents=True)
    (path := tmp_path / "team.toml").write_text(f"\ncommand = {command}")
    with capture_logs() as logs:
        assert load_program(path).words == ("java", "-cp", meant, "Main")
    assert f"{path}, line 2: " in logs[0]["event"] and " is read as " in logs[0]["event"]


def test_a_backslash_that_leads_to_no_file_stays_an_escape_with_a_warning(tmp_path):
    (path := tmp_path / "team.toml").write_text(r'command = ["python", "-c", "import a\nimport b"]')
    with capture_logs() as logs:
        assert load_program(path).words[2] == "import a\nimport b"
    assert "line 1: the backslash in a\\nimport is an escape" in logs[0]["event"]

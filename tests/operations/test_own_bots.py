"""Tests that the server's own bots cost nobody a rating when their process ends."""

import subprocess

import pytest

from games.registry import GAMES
from parlour.services import SERVICES
from shared._bots.bot_token import BotToken
from tests.hanze.dialogue import EARLIER, ended, greeted, logged_in, pair
from tests.roborally.dialogue import gather, registered
from tests.support.stacks import PARLOUR, ProcessStack, ThreadStack, environment_for
from tests.support.tournaments import Admin
from tests.support.waiting import until

OWN_AI = [*PARLOUR, "bot", "roborally", "--host", "{host}", "--port", "{port}", "--name", "{name}"]
OWN_AI += ["--table", "{game}", "--matches", "1"]


def live(stack):
    return stack.get("/api/matches", status="live")["total"]


@pytest.mark.parametrize("signal", ["terminate", "kill"])
def test_matches_of_a_bots_service_that_ends_count_for_nobody(
    make_settings, cleanup, tmp_path, signal
):
    (tmp_path / "own.toml").write_text(f"command = {OWN_AI!r}")
    settings = make_settings(roborally={"ai_dir": tmp_path})
    stack = cleanup(ThreadStack(settings, services=[name for name in SERVICES if name != "bots"]))
    (bots,) = cleanup(ProcessStack(settings, ["bots"])).running("bots")
    until(lambda: Admin(stack).send("/api/admin/bots", game="okey", wait=True).is_success)
    (host,) = registered(stack, "host")
    gather([host])
    host.send("SUMMON_AI | own | Twonky")
    host.skip_to("PLAYER_JOINED | Twonky")
    host.send("START_GAME")
    for game, rules in GAMES.items():
        count = min(rules.seats[-1], 4)
        Admin(stack).do("/api/admin/bots", game=game, count=count, think_seconds=60)
    until(lambda: live(stack) == len(GAMES) + 1)

    getattr(bots, signal)()
    aborted = stack.recorded(len(GAMES) + 1, status="aborted")
    assert {match["reason"] for match in aborted} == {"bots_stopped"}
    assert not any(stack.get("/api/highscores", game=game)["entries"] for game in GAMES)


def test_a_bot_that_the_admin_removes_loses(serve):
    stack = serve(hanze=EARLIER)
    alice = logged_in(stack, "alice")
    alice.ask("subscribe Reversi")
    Admin(stack).do("/api/admin/bots", game="reversi")
    alice.skip_to("SVR GAME YOURTURN")
    Admin(stack).do("/api/admin/bots", "DELETE")
    alice.expect(ended("WIN", comment="Client disconnected"))


def test_a_guessed_bot_token_saves_nobody_from_a_loss(serve):
    stack = serve(hanze=EARLIER)
    mallory = greeted(stack)
    mallory.socket.sendall(BotToken(b"0" * 32).opening_line())
    assert mallory.ask("login mallory") == "OK"
    alice, _ = pair(logged_in(stack, "alice"), mallory)
    mallory.close()
    alice.expect(ended("WIN", comment="Client disconnected"))


def test_the_other_bots_play_on_when_an_idle_one_is_closed(serve):
    stack = serve()
    argv = [*PARLOUR, "bot", "tictactoe", "--count", "3", "--matches", "1", "--think", "0.4"]
    with subprocess.Popen(
        argv, env=environment_for(stack.settings), stderr=-1, text=True
    ) as process:
        until(lambda: live(stack) and stack.get("/api/online")["total"] == 3)
        (idle,) = [one["player"] for one in stack.get("/api/online")["players"] if not one["match"]]
        Admin(stack).do("/api/admin/realms/hanze/kick", player=idle)
        assert "closed the connection" in process.communicate()[1] and process.returncode == 1
    assert stack.recorded(1)[0]["reason"] == "played_out"


def test_inside_a_deployment_the_command_finds_the_gateway_and_sends_the_bot_token(
    make_settings, cleanup
):
    settings = make_settings(bots={"gateway_host": "127.0.0.2"})
    stack = cleanup(ThreadStack(settings, services=["lobby", "game", "api"]))
    cleanup(ThreadStack(settings.model_copy(update={"host": "127.0.0.2"}), services=["gateway"]))
    argv = [*PARLOUR, "bot", "reversi", "--count", "2", "--think", "60"]
    with subprocess.Popen(argv, env=environment_for(settings)) as process:
        try:
            until(lambda: live(stack))
        finally:
            process.kill()
    stack.recorded(1, status="aborted")

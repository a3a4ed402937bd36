import asyncio
import os
import random
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from bots.client import BotOptions
from bots.hanze import _search_pool as search_pool
from bots.hanze import reversi, search, tactics
from games.duel import cells_of
from games.mirror import Mirror
from games.registry import GAMES
from shared._games.levels import level_named, levels_of
from shared.errors import SetupError
from tests.okey.dialogue import QUICK
from tests.support.stacks import PARLOUR, environment_for, run_bots
from tests.support.waiting import until

REVERSI, TICTACTOE = GAMES["reversi"], GAMES["tictactoe"]


def thinkers_of(pid):
    children = psutil.Process(pid).children()
    return [
        one for one in children if is_alive(one) and "bots.hanze._search_process" in one.cmdline()
    ]


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def random_position(seed, empty_cells):
    mirror, chance = Mirror(REVERSI), random.Random(seed)
    for _ in range(60 - empty_cells):
        mirror.play(chance.choice(mirror.legal_moves()).cell)
    return mirror.sides()


def test_every_game_has_two_levels_and_a_duel_has_three():
    assert {game: levels_of(game) for game in GAMES} == {
        **dict.fromkeys(GAMES, ("random", "casual")),
        **dict.fromkeys(("tictactoe", "reversi"), ("random", "casual", "strong")),
    }
    assert level_named("okey", "") == level_named("roborally", "planner") == "casual"
    assert level_named("reversi", " Strong") == "strong"


@pytest.mark.parametrize("game", GAMES)
def test_a_bot_refuses_an_unknown_level_before_it_connects(game):
    with pytest.raises(SetupError, match=r"no level 'genius'; choose from .*random, casual"):
        run_bots([BotOptions(game, "127.0.0.1", 0, "bot", profile="genius")])


def test_the_command_and_the_admin_are_refused_a_level_that_the_game_lacks(serve):
    stack, sentence = serve(admin_token="key"), "Okey has no level 'strong'; choose from random,"
    command = [*PARLOUR, "bot", "okey", "--profile", "strong"]
    ran = subprocess.run(
        command, env=environment_for(stack.settings), capture_output=True, text=True, check=False
    )
    assert ran.returncode and sentence in ran.stderr and "Traceback" not in ran.stderr
    order = {"game": "okey", "profile": "strong"}
    answer = stack.http.post("/api/admin/bots", json=order, headers={"Authorization": "Bearer key"})
    assert (answer.status_code, answer.json()["detail"]) == (422, f"{sentence} casual.")


@pytest.mark.parametrize(
    ("game", "count"),
    [("tictactoe", 2), ("reversi", 2), ("hexchess", 3), ("okey", 4), ("catan", 3)],
)
def test_random_bots_finish_a_match_without_a_refusal(serve, game, count):
    stack = serve(okey=QUICK, hexchess={"move_limit": 60}, catan={"max_turns": 12})
    run_bots(stack.bot_options(game, count, matches=1, profile="random", seed=1))
    (match,) = stack.recorded(1)
    assert match["reason"] not in ("illegal_move", "time_out", "left")
    assert stack.get("/api/refusals")["refusals"] == []


def test_strong_tictactoe_loses_to_no_line_of_play():
    def worst(mine, theirs, is_my_turn):
        if not TICTACTOE.can_place(mine, theirs):
            return {0: 1, None: 0, 1: -1}[TICTACTOE.winner((mine, theirs))]
        if is_my_turn:
            cells = {search.perfect_move(TICTACTOE, mine, theirs, chance) for _ in range(2)}
            return min(worst(mine | 1 << cell, theirs, False) for cell in cells)
        cells = cells_of(TICTACTOE.open_cells(theirs, mine))
        return min(worst(mine, theirs | 1 << cell, True) for cell in cells)

    chance = random.Random(0)
    assert worst(0, 0, True) == worst(0, 0, False) == 0


@pytest.mark.parametrize("seat", [0, 1])
def test_strong_reversi_beats_casual_even_on_a_tenth_of_its_search(monkeypatch, seat):
    monkeypatch.setattr(search, "POSITIONS_PER_MOVE", search.POSITIONS_PER_MOVE // 10)
    mirror, chance = Mirror(REVERSI), random.Random(seat)
    while mirror.legal_moves():
        choose = search.best_move if mirror.state.to_move == seat else tactics.choose
        mirror.play(choose(REVERSI, *mirror.sides(), chance))
    assert REVERSI.winner(mirror.state.pieces) == seat


def test_strong_reversi_plays_the_last_moves_perfectly():
    def verdict(mine, theirs):
        if cells := cells_of(REVERSI.open_cells(mine, theirs)):
            return max(after(mine, theirs, cell) for cell in cells)
        if REVERSI.can_place(theirs, mine):
            return -verdict(theirs, mine)
        return {0: 1, None: 0, 1: -1}[REVERSI.winner((mine, theirs))]

    def after(mine, theirs, cell):
        return -verdict(*REVERSI.placed(mine, theirs, cell)[::-1])

    for seed in range(25):
        sides = random_position(seed, 6)
        assert after(*sides, search.best_move(REVERSI, *sides, random.Random(0))) == verdict(*sides)


def test_a_position_is_judged_alike_from_both_sides_and_upside_down():
    def flipped(bits):
        return int(f"{bits:064b}"[::-1], 2)

    for seed in range(40):
        mine, theirs = random_position(seed, 5 + seed)
        worth = reversi.judge(mine, theirs)
        assert worth == reversi.judge(flipped(mine), flipped(theirs))
        if (back := reversi.judge(theirs, mine)) is not None:
            assert abs(worth + back) <= 1  # Rounding can make a difference of 1.


def test_a_search_without_time_still_gives_a_legal_move():
    mine, theirs = random_position(1, 30)
    cell = search.best_move(REVERSI, mine, theirs, random.Random(0), seconds=-1)
    assert REVERSI.open_cells(mine, theirs) >> cell & 1


def test_a_killed_or_frozen_thinker_costs_one_answer(monkeypatch):
    async def ask_through_faults():
        pool, question = search_pool.SearchPool(), ("reversi", *random_position(1, 4), 0)
        async with pool.in_use():
            await pool.warm_up()
            cell = await pool.best_move(*question)
            for fault in (signal.SIGKILL, signal.SIGSTOP):
                thinkers_of(os.getpid())[0].send_signal(fault)
                with monkeypatch.context() as patch:
                    patch.setattr(search_pool, "_MOVE_TIMEOUT_S", 0.2)
                    assert await pool.best_move(*question) is None
                await pool.warm_up()
                assert await pool.best_move(*question) == cell is not None

    asyncio.run(ask_through_faults())
    assert not thinkers_of(os.getpid())


def test_a_thinker_that_is_slow_to_start_is_kept_for_a_later_move(monkeypatch):
    async def ask_twice():
        pool, question = search_pool.SearchPool(), ("reversi", *random_position(1, 4), 0)
        async with pool.in_use():
            with monkeypatch.context() as patch:
                patch.setattr(search_pool, "_MOVE_TIMEOUT_S", 1)
                patch.setattr(search_pool, "_line_of", lambda thinker: asyncio.Event().wait())
                assert await pool.best_move(*question) is None
            (started,) = thinkers_of(os.getpid())
            await pool.warm_up()
            assert await pool.best_move(*question) is not None
            assert thinkers_of(os.getpid()) == [started]

    asyncio.run(ask_twice())


def test_other_bots_play_on_while_a_strong_one_thinks(serve, monkeypatch):
    monkeypatch.setattr(search_pool, "_MOVE_TIMEOUT_S", 60)
    monkeypatch.setattr(search_pool, "_SECONDS_PER_MOVE", 0)
    stack = serve(hanze={"turn_seconds": 60})
    options = [
        *stack.bot_options("reversi", 1, name="strong", matches=1, profile="strong"),
        *stack.bot_options("tictactoe", 1, name="quick", matches=1),
    ]
    with ThreadPoolExecutor() as pool:
        playing = pool.submit(run_bots, options)
        until(lambda: "strong1" in stack.http.get("/api/online").text)
        (thinker,) = thinkers_of(os.getpid())
        thinker.suspend()
        try:
            rival = pool.submit(run_bots, stack.bot_options("reversi", 1, matches=1))
            until(lambda: stack.get("/api/matches", status="live")["total"])
            run_bots(stack.bot_options("tictactoe", 1, name="other", matches=1))
            assert stack.recorded(1)[0]["game"] == "tictactoe"
        finally:
            thinker.resume()
        playing.result(), rival.result()
    assert stack.recorded(2)[0]["reason"] == "played_out"


def test_a_killed_command_leaves_no_thinker(serve):
    command = [*PARLOUR, "bot", "reversi", "--profile", "strong"]
    with subprocess.Popen(command, env=environment_for(serve().settings)) as bot:
        try:
            until(lambda: thinkers_of(bot.pid))
            (thinker,) = thinkers_of(bot.pid)
        finally:
            bot.kill()
    until(lambda: not is_alive(thinker))

import json
import random
import subprocess
from itertools import product

import pytest

from bots.catan.knowledge import Knowledge
from bots.catan.random_tactics import RandomTactics
from bots.catan.tactics import Tactics
from games.catan import RULES
from games.catan.actions import CatanAction
from games.catan.state import CatanOptions
from games.chance import Chance
from games.contract import Step
from games.messages import Accepted, Refusal
from gateway.protocols.catan.rendering import Renderer
from shared.realms.catan.dialects import DIALECTS, with_plain_keys
from tests.support.stacks import PARLOUR, environment_for, run_bots


def assert_won(match, players):
    assert match["reason"] == "played_out"
    winner, *losers = sorted(match["players"], key=lambda seat: seat["rank"])
    assert (winner["verdict"], winner["score"] >= 10) == ("win", True)
    assert [seat["verdict"] for seat in losers] == ["loss"] * (players - 1)


@pytest.mark.parametrize("count", [3, 4])
@pytest.mark.parametrize("dialect", DIALECTS)
def test_bots_finish_a_game_in_each_dialect(serve, dialect, count):
    stack = serve()
    run_bots(stack.bot_options("catan", count, dialect, matches=1))
    assert_won(stack.recorded(1)[0], count)
    scores = stack.get("/api/highscores", game="catan")["entries"]
    assert sorted(entry["wins"] for entry in scores) == [0] * (count - 1) + [1]


def test_one_bot_of_each_dialect_share_a_table(serve):
    stack = serve()
    run_bots([stack.bot_options("catan", 1, name, name=name, matches=1)[0] for name in DIALECTS])
    assert_won(stack.recorded(1)[0], 4)


def test_six_bots_play_at_two_tables_of_three_and_come_back_for_more(serve):
    stack = serve(catan={"max_turns": 3})
    run_bots(stack.bot_options("catan", 6, matches=2))
    assert [len(match["players"]) for match in stack.recorded(4)] == [3] * 4


def game_without_sockets(seed, kind=Tactics):
    """Let bots play one game, in which each reads its own dialect.

    Return the ending and the kinds of action that were used.
    """
    names, chance, used = list(DIALECTS)[: 3 + seed % 2], Chance(seed), set()
    renderers = [Renderer(DIALECTS[name]) for name in names]
    minds = [Knowledge(DIALECTS[name]) for name in names]
    bots = [kind(known, random.Random(seed)) for known in minds]
    for seat, known in enumerate(minds):
        known.hear("Willkommen", {"id": seat + 1})
    step = Step(names, chance)
    state = RULES.start(CatanOptions(max_turns=1000), step)
    while step.outcome is None:
        for (audience, event), seat in product(step.events, range(len(names))):
            if audience >> seat & 1 and event != Accepted():
                line = renderers[seat].render(event) or "{}"
                for kind, body in with_plain_keys(json.loads(line)).items():
                    minds[seat].hear(kind, with_plain_keys(body))
        rivals_first = sorted(range(len(names)), key=lambda seat: seat == state.to_move)
        seat, action = next((n, move) for n in rivals_first if (move := bots[n].choose()))
        step = Step(names, chance)
        try:
            RULES.act(state, seat, action, step)
        except Refusal as refusal:
            assert refusal.event.code == "bank_empty", "a bot cannot see the bank"
        bots[seat].note_answer(action, accepted=bool(step.events))
        used.add(type(action))
    return step.outcome.reason, used


def test_bots_use_every_action_and_break_no_rule():
    reasons, used = zip(*map(game_without_sockets, range(6)), strict=True)
    assert set(reasons) == {"played_out"}
    assert set().union(*used) == set(CatanAction.__subclasses__())


def test_random_bots_use_every_action_and_break_no_rule():
    reasons, used = zip(*(game_without_sockets(n, RandomTactics) for n in (0, 1)), strict=True)
    assert set(reasons) == {"played_out"}
    assert set().union(*used) == set(CatanAction.__subclasses__())


def test_the_command_finds_the_dialect_by_its_port(serve):
    stack = serve()
    port = str(stack.port("catan", "1.0-ascii"))
    command = [*PARLOUR, "bot", "catan", "--count", "3", "--matches", "1", "--port", port]
    subprocess.run(command, env=environment_for(stack.settings), check=True, timeout=120)
    assert_won(stack.recorded(1)[0], 3)

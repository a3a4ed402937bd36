import asyncio

from benchmarks import servers
from benchmarks.measuring import warmed_up
from tests.support.waiting import until


def test_the_load_plays_whole_matches_on_both_servers_and_its_cost_is_counted():
    async def run(start, game):
        async with warmed_up(start) as bench:
            result = await bench.run(game, 3, 0.3)
            assert not bench.server.records or bench.server.recorded() == bench.matches_played
            return result

    bare = asyncio.run(run(servers.baseline(), "tictactoe"))
    assert 5 * bare.tally.matches <= bare.tally.moves <= 9 * bare.tally.matches
    ours = asyncio.run(run(servers.parlour(), "reversi"))
    assert ours.tally.matches >= 3
    assert {"gateway", "lobby", "game", "chat", "api", "redis", "serve"} <= set(ours.cpu_s)


def test_memory_counts_shared_pages_once_and_cpu_counts_processes_that_have_ended():
    with servers.parlour() as server:
        assert server.memory_bytes() / 8 < server.proportional_bytes() < server.memory_bytes()
        before, api_s = server.total_cpu_s(), server.cpu_s()["api"]
        assert before >= api_s > 0
        api = dict(server._parts())["api"]
        api.kill()
        until(lambda: not api.is_running())
        assert server.total_cpu_s() >= before - 0.02  # Each figure is rounded down.

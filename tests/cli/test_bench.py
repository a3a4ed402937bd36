import asyncio

from benchmarks import servers
from benchmarks.measuring import warmed_up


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

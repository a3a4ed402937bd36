"""Replays the original server's conversations over TCP."""

import pytest

from lobby_service.realms.roborally import games
from tests.roborally.dialogue import registered
from tests.roborally.recordings import RecordedGame, by_phase, comparable
from tests.support import transcripts

SET_UPS = {
    "lobby-basics.jsonl": {},
    "lobby-admin.jsonl": {"password": "door", "admin_password": "boss", "welcome": "Hello"},
    "lobby-replay.jsonl": {},
}


def as_we_say_it(line, replay):
    if line == "AIS | ":
        return "AIS | planner | random"
    if line.startswith("SCENARIOS"):  # The board Loose Ends was added after the recording.
        return line.replace("Laser Press", "Laser Press | Loose Ends")
    if line == "REPLAY_NOT_FOUND | " and replay:  # We also accept a replay's name without its .txt.
        return replay
    # We do not copy the defect D6.
    return line.replace("SPAWN_DIRECTION=1000 ", "SPAWN_DIRECTION=60000 ")


@pytest.mark.parametrize("forgetful", [False, True])
@pytest.mark.parametrize("name", SET_UPS)
def test_a_lobby_conversation_goes_as_recorded(serve, name, forgetful):
    folder, events = transcripts.folder("roborally"), transcripts.load("roborally", name)
    settings = {"scenario_dir": folder / "scenarios", "built_in_scenarios": False}
    replay = next((e["line"] for e in events if e["line"].startswith("REPLAY |")), None)
    if replay:
        settings["replay_dir"] = folder / "replays"
    stack, clients = serve(forgetful, roborally=settings | SET_UPS[name]), {}

    for event in events:
        who, line = event["c"], event["line"]
        if who not in clients:
            clients[who] = stack.connect("roborally")
        if event["dir"] == ">":
            clients[who].send(line)
            continue
        if (name, line) == ("lobby-basics.jsonl", "PLAYER_LEFT | Di"):
            clients["Di"].close()
        clients[who].expect(as_we_say_it(line, replay))
        if line.startswith("CONNECTION_CLOSED"):
            assert clients[who].rest() == b""


def test_a_recorded_game_and_its_replay_file_come_out_the_same(serve, monkeypatch, tmp_path):
    folder, game = transcripts.folder("roborally"), RecordedGame("game-01-plain-yard-2p.jsonl")
    monkeypatch.setattr(games.random, "shuffle", lambda players: None)
    settings = {"scenario_dir": folder / "scenarios", "replay_dir": tmp_path / "replays"}
    ada, bo = registered(serve(roborally=settings), "Ada", "Bo")
    ada.ask(f"CREATE_GAME | Plain Yard | {game.name} | {game.rng_seed}")
    bo.send(f"JOIN_GAME | {game.name}")
    ada.skip_to("PLAYER_JOINED | Bo")
    ada.send("SET_TIMEOUTS" + " | 20000" * 5, "START_GAME")

    heard = {client: [client.skip_to("GAME_STARTED")] for client in (ada, bo)}
    for event in game.events:
        if event["line"].startswith("GAME_CHOICE"):
            client, choice = (ada if event["c"] == "Ada" else bo), event["line"].split(" | ")[1]
            heard[client].append(client.line())
            while not heard[client][-1].startswith(f"CHOOSE | {choice}"):
                heard[client].append(client.line())
            client.send(event["line"])

    for client, lines in heard.items():
        lines += [*iter(client.line, last := f"PLAYER_LEFT | {client.name}"), last]
        assert in_short(lines, client.name) == in_short(game.heard(client.name), client.name)
    assert ada.ask("LIST_REPLAYS") == f"REPLAYS | {game.name}.txt"
    ours, theirs = (
        (place / "replays" / f"{game.name}.txt").read_text().splitlines()
        for place in (tmp_path, folder)
    )
    assert in_short(ours, "") == in_short(theirs, "")
    assert ada.ask(f"GET_REPLAY | {game.name}.txt") == "REPLAY | " + " || ".join(ours)


def in_short(lines, player):
    return [comparable(phase, player) for phase in by_phase(lines).values()]

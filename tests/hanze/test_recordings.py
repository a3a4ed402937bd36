"""Replays the recordings of the original servers, over TCP through all services."""

from itertools import groupby

import pytest

from tests.support import transcripts

LOGOUTS = {"logout", "exit", "quit", "disconnect", "bye"}


def script_of(name):
    """Return the recording with our one deliberate difference, and the recorded settings."""
    events = transcripts.load("hanze", name)
    for index in reversed(range(len(events))):
        if events[index]["line"].startswith("ERR java.lang.IllegalStateException"):
            events[index - 1 : index + 1] = [events[index] | {"line": "ERR Not your turn"}]
    settings = {"dialect": "classic", "first_mover": "earlier"}
    settings["turn_seconds"] = 2 if name.startswith("timeout") else 60
    if name.startswith("fork"):
        greeting, copyright_ = events[0]["line"], events[1]["line"]
        settings |= {"greeting": greeting, "copyright": copyright_, "private_messages": True}
    return events, settings


def in_single_writes(events):
    """Join each command to the one before it, where no other client speaks between them."""
    sent = [(index, event) for index, event in enumerate(events) if event["dir"] == ">"]
    writes = {}
    for _, run in groupby(sent, key=lambda item: item[1]["c"]):
        run = list(run)
        waits_for_clock = any("timelimit" in e["line"] for e in events[run[0][0] : run[-1][0]])
        for group in [[item] for item in run] if waits_for_clock else [run]:
            writes[group[0][0]] = [event["line"] for _, event in group]
    return writes


@pytest.mark.parametrize("manner", ["plain", "bytewise", "one_write", "forgetful"])
@pytest.mark.parametrize("name", transcripts.names("hanze"))
def test_a_recording_replays_exactly(serve, name, manner):
    events, settings = script_of(name)
    stack = serve(hanze=settings, forgetful=manner == "forgetful")
    writes, clients, gone = in_single_writes(events), {}, set()
    for index, event in enumerate(events):
        if event["c"] not in clients:
            clients[event["c"]] = stack.connect("hanze", end="\r\n")
        client, line = clients[event["c"]], event["line"]
        if event["dir"] == "<":
            assert client.raw_line() == f"{line}\r\n".encode(), f"event {index + 1}"
            continue
        if manner == "one_write":
            client.send(*writes.get(index, ()))
        else:
            (client.send_bytewise if manner == "bytewise" else client.send)(line)
        if line in LOGOUTS:
            assert client.rest() == b""
            gone.add(client)
    for client in set(clients.values()) - gone:
        assert client.ask("get playerlist") == "OK", "a line too many"

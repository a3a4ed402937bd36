from tests.hexchess.dialogue import NAMES, named
from tests.support.tournaments import Admin, Crowd, pairings


def test_bots_that_only_give_their_names_finish_a_tournament(serve, cleanup):
    admin = Admin(serve())
    cleanup(Crowd(admin.stack, "hexchess", 4))
    final = admin.start("hexchess", rounds=4, move_limit=12, patience_seconds=600).finished()
    assert {(row["played"], row["byes"]) for row in final["standings"]} == {(3, 1)}
    assert {match["reason"] for match in admin.stack.recorded(4)} == {"move_limit"}


def give_up(players):
    for player in players[:2]:
        player.say("Lob", "L")
        while player.line() != "You have left the game!":
            pass
    while players[2].line() != ("Ckm", "Red has won"):
        pass


def test_a_client_is_seated_without_triggers_and_again_once_it_joins_or_reconnects(admin):
    clients = {name: named(admin.stack, name) for name in NAMES}
    tournament = admin.start("hexchess", rounds=2, patience_seconds=600)
    started = tournament.now()
    assert (started["turn_seconds"], started["move_limit"]) == (60, 600)
    order = [seat["player"] for seat in pairings(started)[0]["players"]]
    for name, letter in zip(order, "bwr", strict=True):
        clients[name].expect(f"You are {letter}!", ("Lob", "#" + " ".join(order)))
    give_up([clients[name] for name in order])
    tournament.once(lambda now: len(now["waiting_for"]) == 3)
    for name in ("ant", "bee"):
        assert clients[name].ask("Lob", "7") == "You have joined lobby number: 7"
    assert named(admin.stack, "stranger").ask("Lob", "7") == "You have joined lobby number: 7"
    assert tournament.now()["waiting_for"] == ["cat"]
    clients["cat"].send("QUI")
    clients["cat"].rest()
    clients["cat"] = named(admin.stack, "cat")
    for client in clients.values():
        assert sorted(client.skip_to("Lob")[1:].split()) == sorted(NAMES)


def test_those_who_asked_for_a_lobby_get_it_when_the_tournament_is_over(admin):
    players = [named(admin.stack, name) for name in NAMES]
    assert players[0].ask("Lob", "2") == "You have joined lobby number: 2"
    tournament = admin.start("hexchess", paused=True)
    for player in (*players[1:], named(admin.stack, "stranger")):
        assert player.ask("Lob", "2") == "You have joined lobby number: 2"
    assert admin.stack.get("/api/matches")["total"] == 0
    tournament.steer("cancel")
    assert players[0].skip_to("Lob") == "#stranger ant bee"
    players[2].lines(2)
    players[2].expect("You left the lobby!", "Lobby's full. Please choose another one!")

from tests.hexchess.dialogue import NAMES, announced, in_game, named
from tests.support.tournaments import Admin, BackgroundBots, pairings
from tests.support.waiting import until

FULL = "Current number of players in this lobby: 3"


def test_bots_that_only_give_their_names_finish_a_tournament(serve, cleanup):
    admin = Admin(serve())
    cleanup(BackgroundBots(admin.stack, "hexchess", 4))
    final = admin.start("hexchess", rounds=4, move_limit=12, patience_seconds=600).finished()
    assert {(row["played"], row["byes"]) for row in final["standings"]} == {(3, 1)}
    assert {match["reason"] for match in admin.stack.recorded(4)} == {"move_limit"}


def seating(tournament, round_):
    (pairing,) = until(lambda: pairings(tournament.now())[round_ - 1 : round_])
    return [seat["player"] for seat in pairing["players"]]


def until_board(player):
    heard = []
    while (line := player.line())[0] != "Fld":
        heard.append(line)
    return heard


def test_a_board_stays_open_until_its_players_last_game(admin):
    clients = {name: named(admin.stack, name) for name in NAMES}
    tournament = admin.start("hexchess", rounds=2, patience_seconds=600)
    started = tournament.now()
    assert (started["turn_seconds"], started["move_limit"]) == (60, 600)
    black, white, red = order = seating(tournament, 1)
    for name, letter in zip(order, "bwr", strict=True):
        clients[name].expect(f"You are {letter}!", ("Lob", "#" + " ".join(order)))
    for name in (black, white):
        clients[name].say("Lob", "L")
        while clients[name].line() != "You have left the game!":
            pass
    while clients[red].line() != "Red has won":
        pass

    order = seating(tournament, 2)
    colour = ("black", "white", "red")[order.index(red)]
    clients[red].expect(
        f"Result: 1. {red}, 2. {white}, 3. {black}.",
        "Keep the board open for your next game.",
        ("Ckm", "black has the first turn"),
        "Now: black {}, white {}, red {}".format(*order),
        f"Round 2: you play {colour.upper()}.",
        f"You are {colour[0]}!",
    )
    # A client that has left has no board, and any Ckm would end its reader.
    assert not any(line[0] == "Ckm" for line in until_board(clients[black]))
    for name in (black, white):
        clients[name].close()
    while clients[red].line() != f"{colour.title()} has won":
        pass
    clients[red].expect(("Ckm", f"{colour.title()} has won"))
    clients[red].expect_nothing()


def test_a_cancelled_tournament_closes_its_boards(admin):
    players = [named(admin.stack, name) for name in NAMES]
    tournament = admin.start("hexchess", rounds=3)
    until_board(players[0])
    tournament.steer("cancel")
    players[0].expect(*announced("Nobody has won"))


def test_a_client_whose_board_was_closed_is_seated_once_it_joins_or_reconnects(admin):
    ant, bee, cat = in_game(admin.stack)
    admin.do(f"/api/admin/matches/{admin.stack.get('/api/matches')['matches'][0]['id']}/abort")
    admin.stack.recorded(1, "aborted")
    tournament = admin.start("hexchess", patience_seconds=600)
    tournament.once(lambda now: len(now["waiting_for"]) == 3)
    for player in (ant, bee):
        player.skip_to("Ckm")
        assert player.ask("Lob", "7") == "You have joined lobby number: 7"
    assert named(admin.stack, "stranger").ask("Lob", "7") == "You have joined lobby number: 7"
    assert tournament.now()["waiting_for"] == ["cat"]
    cat.send("QUI")
    cat.rest()
    for player in (ant, bee, named(admin.stack, "cat")):
        assert sorted(player.skip_to("Lob")[1:].split()) == sorted(NAMES)


def test_force_ends_the_wait_for_a_closed_board(admin):
    in_game(admin.stack)
    admin.do(f"/api/admin/matches/{admin.stack.get('/api/matches')['matches'][0]['id']}/abort")
    admin.stack.recorded(1, "aborted")
    tournament = admin.start("hexchess", patience_seconds=600)
    tournament.once(lambda now: len(now["waiting_for"]) == 3)
    tournament.steer("resume?force=true")
    tournament.once(lambda now: now["live_matches"])


def test_a_waiting_room_is_closed_when_its_player_is_seated(admin):
    ant, bee, cat = (named(admin.stack, name) for name in NAMES)
    ant.ask("Lob", "2")
    tournament = admin.start("hexchess", paused=True)
    bee.ask("Lob", "3")
    tournament.steer("resume")
    assert [FULL in until_board(player) for player in (ant, bee, cat)] == [True, True, False]


def test_those_who_asked_for_a_lobby_get_it_when_the_tournament_is_over(admin):
    players = [named(admin.stack, name) for name in NAMES]
    assert players[0].ask("Lob", "2") == "You have joined lobby number: 2"
    tournament = admin.start("hexchess", paused=True)
    for player in (*players[1:], named(admin.stack, "stranger")):
        assert player.ask("Lob", "2") == "You have joined lobby number: 2"
    assert admin.stack.get("/api/matches")["total"] == 0
    tournament.steer("cancel")
    for player in players[:2]:
        heard = until_board(player)
        assert ("Lob", "#stranger ant bee") in heard and FULL in heard
        # That line would make the real client open a second room.
        assert "You have joined lobby number: 2" not in heard
    players[2].lines(2)
    players[2].expect("You left the lobby!", "Lobby's full. Please choose another one!")


def before_the_last_round(admin):
    """Bring four entrants to their last round, each with an open board.

    Return the tournament, the client that has the bye, and the name and client of a paired entrant.
    """
    clients = {name: named(admin.stack, name) for name in (*NAMES, "dog")}
    tournament = admin.start("hexchess", rounds=2, patience_seconds=600)
    (match,) = tournament.once(lambda now: now["live_matches"])["live_matches"]
    tournament.steer("pause")
    admin.do(f"/api/admin/matches/{match}/abort")
    until(lambda: len(pairings(tournament.now())) == 4)
    first, _, table, (resting,) = (
        [seat["player"] for seat in one["players"]] for one in pairings(tournament.now())
    )
    paired = next(name for name in table if name in first)
    for name in (resting, paired):
        while clients[name].line() != "Keep the board open for your next game.":
            pass
    return tournament, clients[resting], paired, clients[paired]


def test_a_last_bye_closes_the_board_once_its_round_has_begun(admin):
    tournament, resting, _, _ = before_the_last_round(admin)
    resting.expect_nothing()
    tournament.steer("resume")
    resting.expect(("Ckm", "Nobody has won"))


def test_a_withdrawal_closes_that_board_and_the_one_who_steps_in_still_has_its_own(admin):
    tournament, resting, name, withdrawn = before_the_last_round(admin)
    admin.do(f"{tournament.path}/entrants/{name}", "DELETE")
    withdrawn.expect(("Ckm", "Nobody has won"))
    tournament.steer("resume")
    resting.expect(("Ckm", "black has the first turn"))

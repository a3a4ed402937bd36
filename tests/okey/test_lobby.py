from lobby_service.capacity import Capacity
from shared.realms.okey.tokens import decode, encode
from tests.okey.dialogue import NO_STACKS, connect, in_game, logged_in, seated
from tests.support.waiting import until


def test_names_are_made_fit_and_unique(okey):
    stack = okey()
    wanted = ["ant", "ant", "Ant", 'a "b"\t', "", "n" * 40, "n" * 40]
    given = [connect(stack).request("LOGI", name)[0] for name in wanted]
    assert given == ["ant", "ant_1", "Ant", "a__b__", "player", "n" * 30, "n" * 28 + "_1"]
    assert decode(connect(stack).request("LPLA")[0]) == given


def test_a_second_login_renames_and_ones_own_name_is_kept(okey):
    ant, bee = seated(okey(), ["ant", "bee"])
    ant.send("LOGI eel", "NAME eel")
    names = encode(["NAMS", encode(["eel", "bee", "", ""])])
    ant.expect("+LOGI eel", names, "+NAME eel", names)
    assert bee.unread() == [names, names]


def test_what_drops_a_client_of_the_original_is_answered_or_ignored(okey):
    client = connect(okey())
    client.socket.sendall(b"\xff\xfe\r\n\r\n+XXXX\nCATC b hi\rWINC\r\n")
    client.send("PING", "JLOB 1", "DRAW m", 'PUTT 1:RED "%"', "REDY", "RNAM", "RSTA", "LLOB")
    client.expect("+PING", "+JLOB f", '+DRAW "%"', "+PUTT f f", "+REDY")
    assert [client.hear(), client.hear()] == [["+RNAM", NO_STACKS], ["+RSTA", NO_STACKS, "0"]]
    client.expect("+LLOB f")


def test_seats_are_taken_from_the_lowest_and_listed(okey):
    stack = okey()
    ant, bee, *_ = seated(stack, lobby="007")
    eel = logged_in(stack, "eel")
    assert eel.request("JLOB", "7") == ["f", "Lobby 7 full already, couldn't join"]
    assert ant.request("JLOB", "8") == ["f", "Already in Lobby 7"]
    assert eel.request("LGAM", "r") == ["r", "7"]
    assert bee.request("LLOB") == ["t"]
    assert bee.request("JLOB", "-3") == ["t", "Created new Lobby -3"]
    assert eel.request("LGAM", "o") == ["o", "7:3 -3:1"]
    lobbies = [decode(lobby) for lobby in decode(eel.request("LLPL")[0])]
    assert lobbies == [["7", "ant", "", "cat", "dog"], ["-3", "bee"]]
    assert eel.request("JLOB", "7") == ["t", "Joined existing Lobby 7"]
    assert eel.request("RNAM") == ["ant eel cat dog"]


def test_chat_reaches_its_audience_and_nobody_else(okey):
    stack = okey()
    ant, bee = seated(stack, ["ant", "bee"])
    cat, stranger = logged_in(stack, "cat"), connect(stack)
    ant.send("CATC b all", "CATC l us", "CATC w you cat", "CATC w you {}")
    ant.expect("+CATC b all", "+CATC l us", "+CATC w you cat t", '+CATC w "%" {} f')
    assert bee.unread() == ["CATS b all ant", "CATS l us ant"]
    assert cat.unread() == ["CATS b all ant", "CATS w you ant"]
    assert stranger.unread() == []


def test_leaving_clears_the_ready_mark(okey):
    ant, *others = seated(okey())
    ant.send("REDY", "LLOB", "JLOB 1")
    ant.skip_to("+JLOB")
    for player in others:
        player.request("REDY")
    assert ant.request("DRAW", "m") == [""]
    ant.send("REDY")
    ant.await_deal()


def test_a_deal_waits_until_the_server_has_room(okey, monkeypatch):
    shortage = ["Redis's memory is full"]

    async def measure(capacity, link):
        capacity.shortage = shortage[0]

    monkeypatch.setattr(Capacity, "measure", measure)
    players = seated(okey())
    for player in players:
        player.request("REDY")
    assert players[0].request("DRAW", "m") == [""]
    shortage[0] = None
    players[0].await_deal()


def test_an_empty_lobby_expires_and_an_occupied_one_does_not(okey):
    stack = okey(empty_lobby_seconds=0.2)
    (ant,), (bee,) = seated(stack, ["ant"], "1"), seated(stack, ["bee"], "2")
    ant.send("LLOB", "JLOB 1")
    ant.skip_to("+JLOB")
    bee.request("LLOB")
    until(lambda: bee.request("LGAM", "o") == ["o", "1:1"])


def test_surplus_empty_lobbies_go_early_and_those_with_a_game_last(okey):
    players = in_game(okey(max_empty_lobbies=3))
    for player in players:
        player.request("LLOB")
    for number in range(2, 9):
        players[0].request("JLOB", str(number))
        players[0].request("LLOB")
    until(lambda: players[0].request("LGAM", "o") == ["o", "1:0 7:0 8:0"])


def test_a_game_that_everyone_has_left_expires_with_its_lobby(okey):
    stack = okey(abandoned_game_seconds=0.5)
    for player in in_game(stack):
        player.close()
    assert stack.recorded(1, "aborted")[0]["reason"] == "abandoned"
    assert connect(stack).request("LLPL") == [""]


def test_those_who_wait_in_vain_for_a_fourth_see_a_drawn_game(okey):
    stack = okey(abandoned_game_seconds=0.2)
    ant, bee, *_ = in_game(stack)
    ant.close()
    bee.skip_to("EMPT")
    assert bee.request("LGAM", "o") == ["o", "1:3"]
    stack.recorded(1, "aborted")
    assert stack.get("/api/highscores", game="okey")["total"] == 0

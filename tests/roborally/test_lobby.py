"""Tests RoboRally's lobby over TCP.

D6 to D12 are defects of the original server that we do not copy.
"""

import time

import pytest

from gateway.protocols.roborally.parsing import redact
from tests.roborally.dialogue import (
    ADMIN,
    NOT_ALLOWED,
    deal,
    gather,
    greeted,
    introduced,
    news,
    promote,
    race_in_silence,
    registered,
    start,
)
from tests.support.waiting import until


@pytest.fixture(params=[False, True], ids=["plain", "forgetful"])
def stack(serve, request):
    return serve(request.param, roborally=ADMIN | {"max_silent_turns": 2})


def test_a_line_is_checked_for_command_then_state_then_count(stack):
    client = greeted(stack)
    for line, answer in (
        ("||", "NO_MESSAGE"),
        ("", "UNKNOWN_MESSAGE | "),
        ("hello | x", "UNKNOWN_MESSAGE | HELLO"),
        ("REGISTER", NOT_ALLOWED),
        ("GAME_CHOICE | Dance | 0", NOT_ALLOWED),
        ("INTRODUCE |", "INCORRECT_NUMBER_OF_PARAMETERS | 1 | 2 | 0"),
        ("INTRODUCE | Test | unasked", "SERVER_ACCESS_DENIED"),
        (" introduce|Test| ", "INTRODUCTION_SUCCESSFUL"),
        ("LIST_PLAYERS", "PLAYERS | "),
    ):
        assert client.ask(line) == answer


def test_d12_confusing_names_are_denied_and_an_endless_line_is_cut_off(stack):
    client = introduced(stack)
    for name in ("", "PROGRAMMING", "spawn_tile", "a\tb", "x" * 65):
        assert client.ask(f"REGISTER | {name}") == "REGISTRATION_DENIED"
    client.socket.sendall(b"x" * 20_000)
    assert client.line().startswith("CONNECTION_CLOSED | Line too long")
    assert client.rest() == b""


def test_chat_reaches_whom_it_is_meant_for(stack):
    ada, bo, cy = registered(stack, "Ada", "Bo", "Cy")
    gather([ada, bo])
    news(cy)
    ada.send("SEND_SERVER_MESSAGE | a\u2028b", "SEND_GAME_MESSAGE | c", "ECHO | e")
    ada.send("SEND_PRIVATE_MESSAGE | Cy | d", "SEND_PRIVATE_MESSAGE | cy | d")
    public, table = "SERVER_CHAT_MESSAGE | Ada | a b", "GAME_CHAT_MESSAGE | Ada | c"
    echo, private = "PRIVATE_CHAT_MESSAGE | Ada | Ada | e", "PRIVATE_CHAT_MESSAGE | Ada | Cy | d"
    assert news(ada) == [public, table, echo, private, "PLAYER_NOT_FOUND | cy"]
    assert (news(bo), news(cy)) == ([public, table], [public, private])


def test_a_game_fills_gets_a_new_owner_and_goes_with_its_last_player(stack):
    *four, late = registered(stack, "Ada", "Bo", "Cy", "Di", "Ed")
    gather(four)
    news(late)
    assert late.ask("JOIN_GAME | g") == "JOINING_FAILED | g"
    assert late.ask("CREATE_GAME | Smelter | g") == "NAME_ALREADY_IN_USE | g"
    assert four[1].ask("START_GAME") == NOT_ALLOWED
    assert four[0].ask("LEAVE_GAME") == "PLAYER_LEFT | Ada"
    four[1].expect("GAME_MASTER_STATUS_GRANTED | Bo", "PLAYER_LEFT | Ada")
    assert late.ask("GET_GAME | g") == "GAME | First Steps | 3 | 4 | false | g"
    for client in four[1:]:
        client.send("LEAVE_GAME")
        client.skip_to(f"PLAYER_LEFT | {client.name}")
    assert late.ask("LIST_GAMES") == "GAMES | "


def test_d6_negative_timeouts_are_refused_and_not_applied(stack):
    (ada,) = registered(stack, "Ada")
    gather([ada])
    assert ada.ask("SET_TIMEOUTS | 1 | 1 | -1 | 1 | 1") == "TIMEOUTS_MUST_NOT_BE_NEGATIVE"
    assert ada.ask(f"SET_TIMEOUTS | 1 | 1 | {2**63} | 1 | 1") == "TIMEOUTS_COULD_NOT_BE_PARSED"
    assert ada.ask("GET_TIMEOUTS") == (
        "TIMEOUTS | ANNOUNCE_POWER_DOWN=60000 | PROGRAMMING=300000 | REMAIN_POWERED_DOWN=60000"
        " | SPAWN_DIRECTION=60000 | SPAWN_TILE=60000"
    )
    ada.send("SET_TIMEOUTS" + f" | {2**63 - 1}" * 5, "START_GAME", "GAME_CHOICE|SPAWN_DIRECTION|0")
    assert ada.skip_to("NEW_TURN") == "NEW_TURN | 1"


def test_a_game_whose_players_are_silent_ends_and_frees_its_name(stack):
    (ada,) = registered(stack, "Ada")
    lines = race_in_silence(ada, "g")
    assert [line for line in lines if "NEW_TURN" in line] == ["NEW_TURN | 1", "NEW_TURN | 2"]
    assert "TIMEOUT | Ada | PROGRAMMING" in lines and lines[-1] == "GAME_OVER | Ada"
    assert ada.ask("GAME_CHOICE | PROGRAMMING | 0") == NOT_ALLOWED
    assert ada.ask("CREATE_GAME | Smelter | g") == "PLAYER_JOINED | Ada"
    assert stack.recorded(1)[0]["reason"] == "silence"


def test_a_running_game_refuses_what_comes_too_late_or_unasked(stack):
    ada, bo = registered(stack, "Ada", "Bo")
    start([ada])
    news(bo)
    assert bo.ask("JOIN_GAME | g") == "JOINING_FAILED | g"
    assert ada.ask("START_GAME") == ada.ask("SET_TIMEOUTS|1|1|1|1|1") == "GAME_IS_ALREADY_RUNNING"
    assert ada.ask("GAME_CHOICE | Dance | 0") == "UNKNOWN_CHOICE | Dance"
    assert ada.ask("GAME_CHOICE | programming | 0") == "NOT_WAITING_FOR_THIS_CHOICE | PROGRAMMING"
    deal([ada])
    chosen = ada.ask("GAME_CHOICE | PROGRAMMING | 3, 3,x,99,1")
    assert chosen.startswith("CHOSEN | Ada | PROGRAMMING | (750, MOVE_2) | (550, MOVE_1) | (")


def test_d8_whoever_closes_drops_or_is_kicked_leaves_the_race_first(stack):
    *racers, admin = ada, bo, cy, di, _ = registered(stack, "Ada", "Bo", "Cy", "Di", "Admin")
    start(racers)
    promote(admin)
    assert bo.ask("CLOSE_CONNECTION").startswith("CHOSEN | Bo | SPAWN_DIRECTION")
    assert bo.rest() == b"PLAYER_LEFT | Bo\nCONNECTION_CLOSED | As requested by client.\n"
    ada.expect("PLAYER_LEFT | Bo", "PLAYER_DISCONNECTED | Bo")
    cy.close()
    ada.expect("PLAYER_LEFT | Cy", "PLAYER_DISCONNECTED | Cy")
    admin.send("KICK_PLAYER | Di | slow")
    ada.expect("PLAYER_LEFT | Di", "PLAYER_KICKED | Di | slow")
    assert di.rest().endswith(b"PLAYER_DISCONNECTED | Cy\nCONNECTION_CLOSED | slow\n")

    assert news(admin)[-1] == "PLAYER_KICKED | Di | slow"
    assert admin.ask("LIST_GAME_PLAYERS | g") == "GAME_PLAYERS | Ada"
    assert len(deal([ada])[0]) == 9


def test_d10_an_admin_stays_connected_whatever_is_launched(stack):
    (admin,) = registered(stack, "Admin")
    promote(admin)
    assert admin.ask("LAUNCH_GAME | nope") == "GAME_NOT_FOUND | nope"
    assert admin.ask("SET_UP_GAME | Smelter | g") == "GAME_CREATED | g"
    assert admin.ask("LAUNCH_GAME | g") == NOT_ALLOWED
    assert admin.ask("JOIN_GAME | g") == "PLAYER_JOINED | Admin"
    admin.ask("LEAVE_GAME")
    assert admin.ask("TERMINATE_SERVER") == NOT_ALLOWED, "joining ends the privileges"


def test_terminating_closes_this_protocols_connections_only_and_nobody_loses(stack):
    ada, bo, admin = registered(stack, "Ada", "Bo", "Admin")
    stranger, other = greeted(stack), stack.connect("hanze")
    start([ada, bo])
    promote(admin)
    admin.send("TERMINATE_SERVER | Lunch")

    assert {client.rest() for client in (ada, bo, admin)} == {b"CONNECTION_CLOSED | Lunch\n"}
    assert stranger.rest() == b""
    other.lines(2)
    assert other.ask("login alice") == "OK"
    assert stack.recorded(1, status="aborted")[0]["reason"] == "terminated"
    assert registered(stack, "Ada")[0].ask("LIST_GAMES") == "GAMES | "


def test_repeated_guesses_wait_in_order_while_others_go_on(stack):
    guesser, other = registered(stack, "Guesser", "Other")
    began_at = time.monotonic()
    guesser.send(
        *["REQUEST_ADMIN_PRIVILEGES | no"] * 4, "REQUEST_ADMIN_PRIVILEGES | boss", "ECHO|x"
    )
    guesser.expect(*["ADMIN_PRIVILEGES_DENIED"] * 4)
    assert other.ask("REQUEST_ADMIN_PRIVILEGES | boss") == "ADMIN_PRIVILEGES_GRANTED"
    guesser.expect("ADMIN_PRIVILEGES_GRANTED", "PRIVATE_CHAT_MESSAGE | Guesser | Guesser | x")
    assert time.monotonic() - began_at >= 1.45


def test_connecting_again_does_not_escape_the_slowing(serve):
    stack = serve(roborally={"password": "door"})
    for _ in range(30):
        assert greeted(stack).ask("INTRODUCE | Test | no") == "SERVER_ACCESS_DENIED"
    began_at = time.monotonic()
    assert greeted(stack).ask("INTRODUCE | Test | no") == "SERVER_ACCESS_DENIED"
    assert time.monotonic() - began_at >= 1.95


def test_without_an_admin_password_an_empty_one_is_denied(serve):
    (ada,) = registered(serve(), "Ada")
    assert ada.ask("REQUEST_ADMIN_PRIVILEGES | ") == "ADMIN_PRIVILEGES_DENIED"


@pytest.mark.parametrize(
    ("line", "noted"),
    [
        ("INTRODUCE | Test | wrong", "INTRODUCE | ***"),
        ("introduce | wrong", "introduce | ***"),
        ("INTRODUCE Test wrong", "INTRODUCE ***"),
        ("INTRODUCEwrong", "INTRODUCE ***"),
        ("REQUEST_ADMIN_PRIVILEGE | wrong", "REQUEST_ADMIN_PRIVILEGE ***"),
        ("CREATE_GAME | a | b | 1 | wrong", "CREATE_GAME | a | b | ***"),
        ("SEND_PRIVATE_MESSAGE | bob | psst", "SEND_PRIVATE_MESSAGE | ***"),
        ("REGISTER | AdaINTRODUCE | Test | wrong", "REGISTER | ***"),
        ("wrong", "***"),
        ("GET_GAME | apple door pear", "GET_GAME | apple door pear"),
        ("JOIN_GAME|g", "JOIN_GAME|g"),
    ],
)
def test_a_refused_line_is_noted_without_what_may_be_a_password(line, noted):
    assert redact(line) == noted


def test_no_password_is_sent_to_redis_or_logged(serve, redis_server, capfd):
    stack = serve(roborally={"password": "secret1", "admin_password": "secret2"})
    with redis_server.client.monitor() as monitor:
        (ada,) = registered(stack, "Ada")
        ada.send("INTRODUCE | Test | secret1", "REQUEST_ADMIN_PRIVILEGES | secret3")
        ada.send("REQUEST_ADMIN_PRIVILEGES | secret2", "REQUEST_ADMIN_PRIVILEGS | secret2")
        ada.send("CREATE_GAME | Smelter | g | 1 | secret4", "ECHO | the-end")
        seen = ""
        while "the-end" not in seen:
            seen += repr(monitor.connection.read_response())
    assert "REQUEST_ADMIN_PRIVILEGS" in seen
    assert "secret" not in seen + "".join(capfd.readouterr())


def test_a_client_beyond_the_limit_is_closed_until_another_goes(serve):
    stack = serve(roborally={"max_clients": 1})

    def is_admitted():
        try:
            return stack.connect("roborally").raw_line().startswith(b"WELCOME")
        except ConnectionError:
            return False

    first = greeted(stack)
    assert not is_admitted()
    first.close()
    until(is_admitted)


def test_a_client_that_behaves_like_the_stock_ai_gets_through_a_race(serve, tmp_path):
    (tmp_path / "own.txt").write_text("Name: Risky Exchange\nCourse:\nP P P\nP SP1 P\nP P CP1")
    (ai,) = registered(serve(roborally={"scenario_dir": tmp_path}), "Stock")
    assert ai.ask("JOIN_GAME | g") == "GAME_NOT_FOUND | g"
    ai.send("CREATE_GAME | Risky Exchange | g | 42", "START_GAME")
    heard = []
    for line in iter(ai.line, "PLAYER_DESTROYED | Stock"):
        heard.append(line)
        # The stock AI also answers choices that the server has already made for it.
        if line.startswith("CHOOSE"):
            choice = line.split(" | ")[1]
            ai.send(f"GAME_CHOICE | {choice} | {1 if 'POWER' in choice else '0,1,2,3,4'}")
    assert heard.count("NOT_WAITING_FOR_THIS_CHOICE | SPAWN_TILE") == 3
    assert ai.skip_to("GAME_OVER") == "GAME_OVER | Stock"

import pytest

from tests.hanze.dialogue import EARLIER, ended, first_wins, greeted, in_match, logged_in

BAD_ARGUMENTS = "Illegal argument(s) for command"


@pytest.fixture(params=[False, True], ids=["plain", "forgetful"])
def stack(serve, request):
    return serve(hanze=EARLIER, forgetful=request.param)


def challenged(challenger, number, game="Reversi"):
    fields = f'CHALLENGER: "{challenger}", CHALLENGENUMBER: "{number}", GAMETYPE: "{game}"'
    return f"SVR GAME CHALLENGE {{{fields}}}"


def cancelled(number):
    return f'SVR GAME CHALLENGE CANCELLED {{CHALLENGENUMBER: "{number}"}}'


def test_the_greeting_comes_in_one_write(serve):
    assert serve().connect("hanze").socket.recv(256) == (
        b"New Game Server [Version 1.0]\r\n(C) Copyright 2021 Hanzehogeschool Groningen\r\n"
    )


@pytest.mark.parametrize("dialect", ["classic", "2021"])
def test_each_dialect_has_its_own_error_texts(serve, dialect):
    stack = serve(hanze=EARLIER | {"dialect": dialect})
    playing, _ = in_match(stack, names=("pat", "sam"))
    stranger, idle, other = greeted(stack), logged_in(stack, "Ida"), logged_in(stack, "joe")
    for client, line, classic, recent in [
        (stranger, "dance now", "Unsupported command: 'dance'", "unknown command"),
        (stranger, "subscribe", "Not logged in", "not logged in"),
        (stranger, "move", "Not logged in", "not logged in"),
        (stranger, "message hi", "Not logged in", "not logged in"),
        (stranger, "unsubscribe", "Not logged in", "not logged in"),
        (stranger, "forfeit", "Not in any match", "Player is not in a match currently"),
        (stranger, "login a{b", "Invalid name", "invalid name specified"),
        (stranger, "login IDA", "Duplicate name exists", "duplicate name exists"),
        (stranger, "get Cake", "Unknown GET argument: 'Cake'", None),
        (stranger, "help me", "Unknown command 'me'.", None),
        (idle, "login", "No name entered", None),
        (idle, "login a{b", "Already logged in", "already logged in"),
        (idle, "subscribe", "No game name entered", None),
        (idle, "subscribe Go", "Unknown game: 'Go'", "invalid game type"),
        (playing, "challenge", "Currently in match", None),
        (playing, "challenge accept 0", "Currently in match", None),
        (idle, "challenge joe", BAD_ARGUMENTS, None),
        (idle, "challenge accept first", BAD_ARGUMENTS, None),
        (idle, "challenge joe Reversi 0", BAD_ARGUMENTS, None),
        (idle, "challenge joe Reversi 3601", BAD_ARGUMENTS, None),
        (idle, 'challenge "" "Reversi"', "No player name or game name entered", None),
        (idle, "challenge zed Go", "Unknown player: 'zed'", "player not found"),
        (idle, "challenge pat Go", "Other player currently in match", None),
        (idle, "challenge ida Go", "Unknown game: 'Go'", "invalid game type"),
        (idle, "challenge ida Reversi", "Cannot challenge self", None),
        (idle, "challenge accept 9", "Invalid challenge number '9'", "invalid challenge"),
        (idle, "move", "No move entered", "missing arguments"),
        (idle, "move 4", "Not in any match", "Player is not in a match currently"),
        (idle, 'message "ida" hi', "It is pointless to send a message to yourself Ida", None),
        (
            idle,
            'message "joe" ' + "x" * 141,
            "Messages should not contain more than 140 characters",
            None,
        ),
    ]:
        assert client.ask(line) == f"ERR {(dialect == '2021' and recent) or classic}", line
    assert other.ask("unsubscribe") == "OK", "a refusal caused an event"


def test_players_are_listed_as_typed_in_order_of_connection(stack):
    first, second, nameless = greeted(stack), greeted(stack), greeted(stack)
    assert second.ask('login "Zoë B"') == first.ask("login ANNA") == "OK"
    nameless.send("get playerlist")
    nameless.expect("OK", 'SVR PLAYERLIST ["ANNA", "Zoë B"]')


def test_a_name_is_free_once_its_connection_has_closed(stack):
    alice = logged_in(stack, "alice")
    alice.send("quit", "get gamelist")
    assert alice.rest() == b""
    assert greeted(stack).ask("login ALICE") == "OK"


def test_a_new_subscription_replaces_the_old(stack):
    alice, bob, carol = (logged_in(stack, name) for name in ("alice", "bob", "carol"))
    assert alice.ask("subscribe Reversi") == alice.ask("subscribe Tic-tac-toe") == "OK"
    assert bob.ask("subscribe Reversi") == carol.ask("subscribe tic-tac-toe") == "OK"
    carol.expect(
        'SVR GAME MATCH {PLAYERTOMOVE: "alice", GAMETYPE: "Tic-tac-toe", OPPONENT: "alice"}'
    )


def test_subscribing_during_a_match_takes_effect_when_it_ends(stack):
    alice, bob = in_match(stack)
    carol = logged_in(stack, "carol")
    assert bob.ask("subscribe Reversi") == carol.ask("subscribe Reversi") == "OK"
    first_wins(alice, bob)
    bob.expect('SVR GAME MATCH {PLAYERTOMOVE: "bob", GAMETYPE: "Reversi", OPPONENT: "carol"}')


def test_a_match_clears_subscriptions_and_cancels_outgoing_challenges(stack):
    alice, bob, carol = (logged_in(stack, name) for name in ("alice", "bob", "carol"))
    assert alice.ask("subscribe Reversi") == alice.ask("challenge BOB reversi") == "OK"
    bob.expect(challenged("alice", 0))
    assert bob.ask("challenge carol Reversi") == "OK"
    carol.expect(challenged("bob", 1))
    assert carol.ask("challenge accept 0") == "ERR invalid challenge"

    bob.send("challenge accept 0", "forfeit")
    carol.expect(cancelled(1))
    alice.skip_to("SVR GAME WIN")
    assert carol.ask("subscribe Reversi") == carol.ask("unsubscribe") == "OK"


def test_a_second_challenge_cancels_the_first_before_it_is_announced(stack):
    alice, bob = logged_in(stack, "alice"), logged_in(stack, "bob")
    alice.send("challenge bob Reversi", "challenge bob Tic-tac-toe")
    alice.close()
    bob.expect(challenged("alice", 0), cancelled(0), challenged("alice", 1, "Tic-tac-toe"))
    bob.expect(cancelled(1))


def test_a_challenge_does_not_pass_to_the_next_bearer_of_the_name(stack):
    alice, bob = logged_in(stack, "alice"), logged_in(stack, "bob")
    assert alice.ask("challenge bob Reversi") == "OK"
    bob.send("logout")
    bob.rest()
    assert logged_in(stack, "bob").ask("challenge accept 0") == "ERR invalid challenge"


def test_the_first_mover_is_random_by_default(serve):
    stack = serve()
    alice, bob = logged_in(stack, "alice"), logged_in(stack, "bob")
    starts = set()
    for _ in range(40):
        assert alice.ask("subscribe Reversi") == "OK"
        bob.send("subscribe Reversi", "forfeit")
        starts.add(alice.line())
        alice.skip_to(ended("WIN", comment="Player forfeited match"))
    assert len(starts) == 2


def test_subscriptions_challenges_and_chat_can_be_switched_off(serve):
    stack = serve(hanze={"subscriptions": False, "challenges": False}, chat={"enabled": False})
    alice = logged_in(stack, "alice")
    alice.send("subscribe Reversi", "challenge bob Reversi", "message hi")
    alice.expect("ERR Subscribing is disabled", "ERR Challenges are disabled")
    alice.expect("ERR Chat is disabled")


@pytest.mark.parametrize("allowed", [False, True])
def test_only_a_private_message_reaches_a_client_and_only_if_allowed(serve, allowed):
    stack = serve(hanze={"private_messages": allowed})
    alice, bob = logged_in(stack, "alice"), logged_in(stack, "bob")
    assert alice.ask('message "to all"') == alice.ask('message "BOB" say "hi"!') == "OK"
    if allowed:
        bob.expect('SVR MESSAGE {PLAYERNAME: "alice", MESSAGE: "say \'hi\'!"}')
    assert bob.ask("unsubscribe") == "OK"


def test_chat_is_limited_per_player_and_its_history_is_bounded(serve, redis_server):
    stack = serve(chat={"burst": 3, "per_second": 0.01, "history": 2})
    alice = logged_in(stack, "alice")
    alice.send(*["message hi"] * 4)
    alice.expect("OK", "OK", "OK", "ERR Too many messages")
    assert logged_in(stack, "bob").ask("message hi") == "OK"
    assert redis_server.client.hlen("parlour:chat:hanze:history") == 2


def test_a_challenger_can_cancel_and_a_player_may_still_be_called_cancel(stack):
    alice, target = logged_in(stack, "alice"), logged_in(stack, "cancel")
    assert alice.ask("challenge cancel Reversi") == alice.ask("challenge CANCEL") == "OK"
    target.expect(challenged("alice", 0), cancelled(0))
    assert target.ask("challenge accept 0") == "ERR invalid challenge"
    assert alice.ask("challenge cancel") == "OK"

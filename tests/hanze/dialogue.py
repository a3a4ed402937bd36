"""Provides the steps that many Hanze tests share."""

YOUR_TURN = 'SVR GAME YOURTURN {TURNMESSAGE: ""}'
EARLIER = {"first_mover": "earlier", "turn_seconds": 120}


def greeted(stack):
    client = stack.connect("hanze")
    client.lines(2)
    return client


def logged_in(stack, name):
    client = greeted(stack)
    assert client.ask(f"login {name}") == "OK"
    return client


def pair(first, second, game="Tic-tac-toe"):
    """Start a match between two clients, and read all that they are sent.

    With the settings `EARLIER`, `first` is then to move.
    """
    assert first.ask(f"subscribe {game}") == second.ask(f"subscribe {game}") == "OK"
    assert first.line().startswith("SVR GAME MATCH") and second.line().startswith("SVR GAME MATCH")
    first.expect(YOUR_TURN)
    return first, second


def in_match(stack, game="Tic-tac-toe", names=("alice", "bob")):
    return pair(*(logged_in(stack, name) for name in names), game)


def meet(clients, one, other):
    """Read the start of the match between these two, and return their clients in playing order."""
    line = clients[one].skip_to("SVR GAME MATCH")
    assert line.endswith(f'OPPONENT: "{other}"}}')
    assert clients[other].skip_to("SVR GAME MATCH").endswith(f'OPPONENT: "{one}"}}')
    first, second = (one, other) if f'PLAYERTOMOVE: "{one}"' in line else (other, one)
    clients[first].expect(YOUR_TURN)
    return clients[first], clients[second]


def moved(player, cell, details=""):
    return f'SVR GAME MOVE {{PLAYER: "{player}", MOVE: "{cell}", DETAILS: "{details}"}}'


def ended(verdict, one=0, two=0, comment=""):
    scores = f'PLAYERONESCORE: "{one}", PLAYERTWOSCORE: "{two}"'
    return f'SVR GAME {verdict} {{{scores}, COMMENT: "{comment}"}}'


def play(first, second, cells):
    """Play the cells in turns, beginning with `first`.

    Return the line that the other player got after the last move.
    """
    for turn, cell in enumerate(cells):
        mover, other = (second, first) if turn % 2 else (first, second)
        assert mover.ask(f"move {cell}") == "OK"
        assert mover.line() == other.line()
        following = other.line()
    return following


def first_wins(first, second):
    assert play(first, second, [0, 3, 1, 4, 2]) == ended("LOSS", 1, -1)
    first.expect(ended("WIN", 1, -1))


def lose_match_and_play_anew(stack, alice, bob):
    """Check that a match whose data Redis has lost is aborted, and that a new one can be played."""
    for client in (alice, bob):
        assert client.rest().decode() == ended("DRAW", comment="Match aborted") + "\r\n"
    stack.recorded(1, status="aborted")
    first_wins(*in_match(stack))
    stack.recorded(1)

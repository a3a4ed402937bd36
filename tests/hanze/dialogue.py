"""Steps that many Hanze dialogues share."""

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
    """Under `EARLIER`, leaves `first` to move with nothing unread on either side."""
    assert first.ask(f"subscribe {game}") == second.ask(f"subscribe {game}") == "OK"
    assert first.line().startswith("SVR GAME MATCH") and second.line().startswith("SVR GAME MATCH")
    first.expect(YOUR_TURN)
    return first, second


def in_match(stack, game="Tic-tac-toe", names=("alice", "bob")):
    return pair(*(logged_in(stack, name) for name in names), game)


def meet(clients, one, other):
    """Reads the start of these two's match, and returns them with the first mover first."""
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
    """Alternates from `first`, and returns the line that the last move gave the other player."""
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
    """What follows once Redis has lost part of their match."""
    for client in (alice, bob):
        assert client.rest().decode() == ended("DRAW", comment="Match aborted") + "\r\n"
    stack.recorded(1, status="aborted")
    first_wins(*in_match(stack))
    stack.recorded(1)

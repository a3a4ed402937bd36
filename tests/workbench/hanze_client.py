"""A student's client for both Hanze games: `hanze_client.py GAME PORT NAME [HABIT...]`.

Each habit changes how it behaves, and most are bugs. It imports little, because the tests start it
hundreds of times.
"""

import os
import socket
import sys
import time

GAME, PORT, NAME, *HABITS = sys.argv[1:]
DIRECTIONS = [(r, c) for r in (-1, 0, 1) for c in (-1, 0, 1) if r or c]


def flips(board, cell, colour):
    found = []
    for down, right in DIRECTIONS:
        row, column, run = cell // 8 + down, cell % 8 + right, []
        while 0 <= row < 8 and 0 <= column < 8 and board[8 * row + column] == -colour:
            run.append(8 * row + column)
            row, column = row + down, column + right
        if 0 <= row < 8 and 0 <= column < 8 and board[8 * row + column] == colour:
            found += run
    return found


def new_board():
    if GAME == "tictactoe":
        return [0] * 9
    return [{27: -1, 36: -1, 28: 1, 35: 1}.get(cell, 0) for cell in range(64)]


def choose(board, colour):
    free = [cell for cell, owner in enumerate(board) if not owner]
    legal = [cell for cell in free if GAME == "tictactoe" or flips(board, cell, colour)]
    return legal[-1 if "plays-last" in HABITS else 0] if legal else -1


def lines_of(server):
    pending = b""
    while data := server.recv(65536):
        if "one-read-one-line" in HABITS and not data.endswith(b"\n"):
            raise ValueError(f"cannot parse {data!r}")
        *lines, pending = (pending + data).split(b"\r\n")
        if "first-move-of-a-read" in HABITS:
            moves = [line for line in lines if b"GAME MOVE" in line]
            lines = [line for line in lines if line not in moves[1:]]
        yield from (line.decode("ascii" if "ascii" in HABITS else "utf-8") for line in lines)


def fields_of(line):
    parts = line.split('"')
    return {key.split()[-1].strip("{:"): value for key, value in zip(parts[:-1:2], parts[1::2])}  # noqa: B905


def connect():
    for _ in range(1000 * ("waits-for-server" in HABITS)):
        if (server := socket.socket()).connect_ex(("127.0.0.1", int(PORT))) == 0:
            return server
        time.sleep(0.02)
    return socket.create_connection(("127.0.0.1", int(PORT)))


def main():
    server = connect()
    server.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)

    def send(line):
        server.sendall(line.encode() + b"\n" * ("no-line-end" not in HABITS))

    def subscribe():
        if "challenges" in HABITS:
            send(f"challenge anybody {GAME}")
        elif not {"waits", "accepts"} & set(HABITS):
            send(f"subscribe {GAME}")

    send(f"login {NAME}")
    subscribe()
    board, colour, has_accepted, last_mover, matches = new_board(), 0, False, None, 0
    for line in lines_of(server):
        fields = fields_of(line) if line.startswith("SVR") else {}
        if line.startswith("ERR") and "quits-on-err" in HABITS:
            return
        if line.startswith("SVR GAME CHALLENGE"):
            assert "waits" not in HABITS, "unknown event"
            send(f"challenge accept {fields['CHALLENGENUMBER']}")
            has_accepted = True
        elif line.startswith("SVR GAME MATCH"):
            assert has_accepted or "accepts" not in HABITS, "no challenge was accepted"
            has_accepted, last_mover, matches = False, None, matches + 1
            colour = 1 if fields["PLAYERTOMOVE"] == NAME or "always-first" in HABITS else -1
            board = board if "keeps-board" in HABITS else new_board()
            server.settimeout(0.5 if "read-time-out" in HABITS else None)
        elif line.startswith("SVR GAME YOURTURN"):
            if "never-first" in HABITS and last_mover is None:
                raise RuntimeError("no last move")
            if "crashes-later" in HABITS and matches == 2:
                raise RuntimeError("bad luck")
            if "ponders" in HABITS and board.count(0) < len(board) // 2:
                time.sleep(60)
            if not ("never-twice" in HABITS and last_mover == NAME):
                send(f"move {99 if 'blunders' in HABITS else choose(board, colour)}")
        elif line.startswith("SVR GAME MOVE"):
            if fields["DETAILS"] and "trusts-moves" not in HABITS:
                continue
            is_mine = fields["PLAYER"] == NAME
            if "searches-name" in HABITS:
                is_mine = NAME in line
            cell, mover = int(fields["MOVE"]), colour if is_mine else -colour
            assert 0 <= cell < len(board), "off the board"
            for turned in [cell, *(flips(board, cell, mover) if GAME == "reversi" else ())]:
                board[turned] = mover
            last_mover = fields["PLAYER"]
            if "passes-aloud" in HABITS and not is_mine and choose(board, colour) < 0:
                send("move -1")
        elif line.startswith(("SVR GAME WIN", "SVR GAME LOSS", "SVR GAME DRAW")):
            for habit in HABITS:
                if habit.startswith("fails-on:") and habit[9:] in fields["COMMENT"]:
                    raise KeyError(fields["COMMENT"])
            if "one-match" in HABITS:
                time.sleep(0.15)  # This is long enough for the server to seat the client again.
                os._exit(0)
            server.settimeout(None)
            subscribe()


main()

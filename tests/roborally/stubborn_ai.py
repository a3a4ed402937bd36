"""This AI joins a game, reports how it was started, and then neither plays nor leaves."""

import json
import os
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

_, host, port, name, game = sys.argv
signal.signal(signal.SIGTERM, signal.SIG_IGN)
child = subprocess.Popen(["sleep", "120"])
variables = {key: value for key, value in os.environ.items() if key.startswith("PARLOUR_")}
report = json.dumps(
    {"pids": [os.getpid(), child.pid], "variables": variables, "cwd": str(Path.cwd())}
)
server = socket.create_connection((host, int(port)))
server.sendall(
    f"INTRODUCE | Test | {variables['PARLOUR_BOT_PASSWORD']}\nREGISTER | {name}\n"
    f"JOIN_GAME | {game}\nSEND_GAME_MESSAGE | {report}\n".encode()
)
time.sleep(120)

"""This module ends child processes when their parent ends, no matter how the parent ends."""

import subprocess

_SCRIPT = 'trap "" TERM INT HUP; read _; kill -TERM 0; kill -CONT 0; sleep 1; kill -KILL 0'


def start_orphan_killer() -> "subprocess.Popen[bytes]":
    """Start a small shell that leads a new process group. Put the children into that group.

    The shell kills the whole group when its standard input closes. Only this process holds that
    pipe, so it closes when this process ends. Ctrl-C in the terminal does not reach the group.
    """
    return subprocess.Popen(["/bin/sh", "-c", _SCRIPT], stdin=subprocess.PIPE, process_group=0)

"""Keeps child processes from outliving their parent, however the parent ends."""

import subprocess

_SCRIPT = 'trap "" TERM INT HUP; read _; kill -TERM 0; kill -CONT 0; sleep 1; kill -KILL 0'


def start_orphan_killer() -> "subprocess.Popen[bytes]":
    """Leads a new process group, and ends all of it once its standard input closes.

    Only this process holds that pipe. The group also keeps Ctrl-C from reaching its members.
    """
    return subprocess.Popen(["/bin/sh", "-c", _SCRIPT], stdin=subprocess.PIPE, process_group=0)

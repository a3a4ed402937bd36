"""Tests that a fork behaves like a newly started process.

Each case runs in a process that has no other thread.
"""

import subprocess
import sys
import textwrap

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")

PRELUDE = """
import atexit, os, random, signal, threading, time
from parlour.forking import Fork, is_safe
from shared.errors import SetupError

def fork(main, env=None):
    return Fork(main, ["a", "title"], env, 0)
"""


def run(script):
    # With -E, no variable of the environment can switch off the buffering of output.
    argv = [sys.executable, "-E", "-B", "-c", PRELUDE + textwrap.dedent(script)]
    return subprocess.run(argv, input="typed", capture_output=True, text=True, check=True)


def test_forks_have_their_own_chance_and_environment_and_none_of_the_parents_files():
    ran = run("""
        def main():
            files = sorted(os.listdir("/proc/self/fd"))[:-1]  # the last is the listing's
            print(random.random(), dict(os.environ), files, os.read(0, 9), sep=";")

        held = [open(os.devnull) for _ in range(3)]
        fork(main, {"ONLY": "this"}).wait()
        fork(main, {"ONLY": "this"}).wait()
    """)
    first, second = (line.split(";") for line in ran.stdout.splitlines())
    assert first[0] != second[0]
    assert first[1:] == second[1:] == ["{'ONLY': 'this'}", "['0', '1', '2']", "b''"]


def test_a_fork_runs_none_of_the_parents_handlers_and_repeats_none_of_its_output():
    ran = run("""
        signal.signal(signal.SIGTERM, lambda *_: print("handled"))
        atexit.register(print, "at exit")
        print("buffered")
        try:
            child = fork(lambda: time.sleep(20))
            child.terminate()
            print(child.wait(), fork(lambda: None).wait())
        finally:
            print("finally")
    """)
    assert ran.stdout.splitlines() == ["buffered", "-15 0", "finally", "at exit"]


def test_a_fork_that_fails_says_why_and_ends_with_1():
    ran = run("""
        def refuse():
            raise SetupError("One sentence.")

        print(fork(refuse).wait(), fork(lambda: 1 / 0).wait())
    """)
    assert ran.stdout == "1 1\n"
    assert ran.stderr.startswith("One sentence.\nTraceback") and "ZeroDivisionError" in ran.stderr


def test_a_thread_or_an_unknown_file_forbids_forking():
    ran = run("""
        os.set_inheritable(os.open(os.devnull, os.O_RDONLY), True)  # as from a shell
        print(is_safe())
        with open(os.devnull) as file:
            print(is_safe(), is_safe([file.fileno()]))
        threading.Thread(target=time.sleep, args=[20], daemon=True).start()
        print(is_safe())
    """)
    assert ran.stdout.split() == ["True", "False", "True", "False"]

from tests.support.tournaments import names_online
from tests.support.waiting import until
from tests.teams.steps import QUICK, ask_for_name, connect, reasons

INVISIBLE = ["\u200b", "\u2060\u00ad", "\u3164", "\u2800", "\u200b\u00a0\u200b"]


def test_an_invisible_name_is_refused_wherever_an_empty_one_is(serve):
    stack = serve(**QUICK)
    for realm in ("hanze", "roborally", "hexchess", "okey"):
        for name in INVISIBLE:
            assert not ask_for_name(connect(stack, realm), realm, name), (realm, name)
        reason = "only invisible characters, such as U+200B"
        until(lambda: reason in " ".join(reasons(stack, realm)))  # noqa: B023
        assert ask_for_name(connect(stack, realm), realm, "a\u200b")
    until(lambda: {"player", "player_4"} <= set(names_online(stack, "okey")))
    # Catan's protocol allows a blank name, and records such a player as `Spieler 1`.
    for name in ("", "\u200b"):
        assert ask_for_name(connect(stack, "catan"), "catan", name)

"""These tests use the old names, as a program would that was written for an earlier release."""

import dataclasses
import subprocess
import sys
from importlib import import_module
from importlib.metadata import EntryPoint

from shared._old_names.table import MOVED


def test_an_old_path_gives_the_same_module_and_not_a_copy():
    for old, new in MOVED.items():
        assert import_module(old) is import_module(new)
    assert import_module("workbench.coaches.catan.cards") is import_module(
        "workbench._game_adapters.catan.cards"
    )


def test_a_renamed_field_can_be_given_read_and_replaced_under_its_old_name():
    from shared.badge import Badge

    from parlour.plugin import BotOptions, Orders

    orders = Orders("reversi", "localhost", 7789, "ann", patience_s=3, badge=Badge(b"1f"))
    assert type(orders) is BotOptions
    assert (orders.patience_s, orders.idle_timeout_s) == (3, 3)
    assert orders.badge.put_on() == orders.token.opening_line() == b"\0parlour-badge-1 1f\n"
    assert dataclasses.replace(orders, patience_s=4).idle_timeout_s == 4
    orders.badge.is_recalled = True
    assert orders.token.closing_line() == b""


def test_a_class_attribute_can_be_overridden_under_its_old_name():
    from shared.config import AllSettings

    from gateway.codec import Rhythm
    from gateway.protocols.hanze.codec import HanzeCodec

    class Slow(HanzeCodec):
        rhythm = Rhythm(line_gap_s=2)

    codec = Slow(AllSettings(), "")
    assert codec.pacing == Slow.rhythm == Rhythm(line_gap_s=2)
    codec.rhythm = Rhythm(line_gap_s=3)
    assert (codec.pacing.line_gap_s, Slow.pacing.line_gap_s) == (3, 2)
    assert HanzeCodec.rhythm is None


def test_a_method_can_be_overridden_under_its_old_name_and_call_its_parent():
    from shared.streams.partition import Partition

    class Patient(Partition):
        def __init__(self):
            pass

        def handle(self, command):
            pass

        def patience_s(self):
            return super().patience_s() + 5

    class MorePatient(Patient):
        def commit_delay_s(self):
            return super().commit_delay_s() + 1

    assert (Patient().commit_delay_s(), MorePatient().patience_s()) == (5, 6)


def test_a_mixin_can_override_a_member_under_its_old_name():
    from gateway.codec import Rhythm
    from gateway.protocols.hanze.codec import HanzeCodec

    class Slow:
        rhythm = Rhythm(line_gap_s=2)

    class SlowCodec(Slow, HanzeCodec):
        pass

    assert SlowCodec.pacing is Slow.rhythm


def test_a_star_import_brings_the_names_that_have_moved_to_another_module():
    imported = {}
    exec("from shared.service import *", imported)
    assert {"Service", "cancel", "until_stopped"} <= imported.keys()


def test_a_plug_in_can_offer_a_part_under_its_old_name(tmp_path, monkeypatch):
    from shared.plugins import part_of

    (tmp_path / "old_plug_in").mkdir()
    (tmp_path / "old_plug_in" / "host.py").write_text(
        "from workbench.realms import Host\nclass HOST(Host):\n    odd_names = ('x',)"
    )
    monkeypatch.syspath_prepend(tmp_path)
    point = EntryPoint("old", "old_plug_in", "parlour.protocols")
    part = part_of(point, "protocol_adapter", "PROTOCOL_ADAPTER")
    assert part.PROTOCOL_ADAPTER.odd_names == ("x",)
    assert part_of(point, "game_adapters", "GAME_ADAPTERS") is None


def test_a_moved_module_can_be_run_under_its_old_path():
    """A bots service that is still running an earlier release starts its searches in this way."""
    question = '["tictactoe", 3, 24, 1, 1]\n'
    argv = [sys.executable, "-m", "bots.hanze.thinker"]
    answer = subprocess.run(argv, input=question, capture_output=True, text=True, check=True)
    assert answer.stdout.split()[-1] == "2"

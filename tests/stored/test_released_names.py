"""These tests hold us to the promise that a released name keeps working. See `names.py`."""

import ast
import inspect
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

from shared._old_names.aliases import _OldAttribute
from shared._old_names.table import MOVED, RENAMED
from tests.stored import names


def _is_compatible(released, today):
    """Return true if every call that fitted the released parameters fits today's too."""
    if today is None:
        return False
    (old_ordered, old_keywords), (ordered, keywords) = _split(released), _split(today)
    if [word.rstrip("=") for word in ordered[: len(old_ordered)]] != [
        word.rstrip("=") for word in old_ordered
    ]:
        return False
    is_kept = all(word in today or f"{word}=" in today for word in old_ordered + old_keywords)
    added = [word for word in ordered + keywords if word not in released]
    return is_kept and all(word.endswith("=") or word.startswith("*") for word in added)


def _split(words):
    """Return the parameters that can be given in order, and the others."""
    first_star = next((at for at, word in enumerate(words) if word.startswith("*")), len(words))
    return words[:first_star], [word for word in words[first_star:] if word != "*"]


def _still_works(line):
    module_name, _, rest = line.partition(" ")
    dotted_name, has_parameters, parameters = rest.removesuffix(")").partition("(")
    try:
        thing = import_module(module_name)
    except ImportError:
        return False
    for name in filter(None, dotted_name.split(".")):
        # An old attribute exists even if the attribute that it stands for is gone.
        if isinstance(old_attribute := getattr(thing, name, None), _OldAttribute):
            name = old_attribute.new
        if not hasattr(thing, name):
            bases = filter(names.is_ours, thing.__mro__) if inspect.isclass(thing) else ()
            return not has_parameters and any(name in names.members_of(base) for base in bases)
        thing = getattr(thing, name)
    if not has_parameters:
        return True
    function = thing.__init__ if inspect.isclass(thing) else thing
    renamed = getattr(function, "renamed_parameters", {})
    released = [
        renamed.get(word.rstrip("="), word.rstrip("=")) + "=" * word.endswith("=")
        for word in filter(None, parameters.split(", "))
    ]
    return _is_compatible(released, names.parameters_of(thing))


def test_every_released_name_still_works_with_its_parameters():
    broken = sorted(line for line in names.released() if not _still_works(line))
    assert not broken, "Add rows to shared/_old_names/table.py for:\n" + "\n".join(broken)


def test_no_name_becomes_public_by_accident():
    new = sorted(names.current() - names.released())
    advice = "Start these names with `_`, or release them with `python -m tests.stored.names`:\n"
    assert not new, advice + "\n".join(new)


@pytest.mark.parametrize(
    ("line", "works"),
    [
        ("bots.client Wire.send(self, line, end=)", True),
        ("bots.client Wire.send(self, line)", True),
        ("bots.client Wire.send(self, line, end)", True),
        ("bots.client Wire.send(self, line, *, end=)", True),
        ("bots.client Wire.reader", True),
        ("bots.client Wire.send(self, text, end=)", False),
        ("bots.client Wire.send(self, line=, end=)", False),
        ("bots.client Wire.send(self, end, line)", False),
        ("bots.client Wire.send(self)", False),
        ("bots.client Wire.send(self, line, end=, *, flush=)", False),
        ("bots.client Wire.socket", False),
        ("bots.client Cable", False),
        ("bots.cable", False),
    ],
)
def test_the_check_tells_a_compatible_change_from_a_break(line, works):
    assert _still_works(line) == works


def test_the_check_finds_an_old_attribute_that_stands_for_nothing(monkeypatch):
    monkeypatch.setattr("bots.client.Wire.socket", _OldAttribute("gone"), raising=False)
    assert not _still_works("bots.client Wire.socket")


def _old_names_imported_by(file):
    for node in ast.walk(ast.parse(file.read_text())):
        if isinstance(node, ast.Import | ast.ImportFrom):
            package = getattr(node, "module", None)
            for alias in node.names:
                path = f"{package}.{alias.name}" if package else alias.name
                has_moved = any(f"{path}.".startswith(f"{old}.") for old in MOVED)
                if has_moved or alias.name in RENAMED.get(package, ()):
                    yield f"{file}: {path}"


def test_no_test_or_example_imports_an_old_name():
    """For the source, mypy finds the old names, since it knows nothing of the table."""
    root = Path(__file__).parents[2]
    files = [*root.glob("tests/**/*.py"), *root.glob("examples/**/*.py")]
    files.remove(Path(__file__).with_name("test_old_names.py"))
    assert [found for file in files for found in _old_names_imported_by(file)] == []


def test_each_package_finds_its_old_names_when_it_is_imported_first():
    first_rows = {path.partition(".")[0]: path for path in [*RENAMED, *MOVED]}
    for path in first_rows.values():
        program = f"import {path}, sys; assert 'shared._old_names.table' in sys.modules"
        assert subprocess.run([sys.executable, "-c", program]).returncode == 0, path

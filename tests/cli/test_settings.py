import os
from pathlib import Path

import pytest

from shared._settings.loading import as_environment, load_settings, setting_paths
from shared.errors import SetupError

DOCS = Path(__file__).parents[2] / "docs"
FILE = '# für die Klasse\n\n[hanze]\ndialect = "classic"\ngreeting = "Grüß dich"\nport = 1234\n'


@pytest.fixture(autouse=True)
def clean_environment(monkeypatch):
    for name in [name for name in os.environ if name.startswith("PARLOUR_")]:
        monkeypatch.delenv(name)


@pytest.fixture
def load(tmp_path):
    def write_and_load(content, flags=None):
        path = tmp_path / "parlour.toml"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return load_settings(path, flags)

    return write_and_load


def test_flags_beat_variables_and_variables_beat_the_file(load, monkeypatch):
    monkeypatch.setenv("PARLOUR_HANZE__DIALECT", "2021")
    monkeypatch.setenv("PARLOUR_HOST", "localhost")
    monkeypatch.setenv("PARLOUR_GAME_WORKERS", "3")
    settings = load(FILE, {"host": "::1", "game_workers": None})
    assert (settings.host, settings.game_workers) == ("::1", 3)
    assert (settings.hanze.dialect, settings.hanze.port) == ("2021", 1234)


@pytest.mark.parametrize(
    "saved",
    [
        *(
            FILE.encode(name)
            for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")
        ),
        FILE.replace("\n", "\r\n"),
        FILE.replace("[hanze]", "[Hanze]").replace('dialect = "classic"', 'DIALECT = "Classic"'),
    ],
    ids=range(7),
)
def test_a_file_reads_the_same_however_it_was_saved(load, saved):
    assert load(saved) == load(FILE)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("[api]\nport = 1\n[hanze]\nport = 70000", r"toml, line 4: hanze.port is not valid"),
        ("[hanze]\n\nturn_secs = 5", r"line 3: there is no setting .* hanze.turn_seconds"),
        ("[hanse]\nport = 1", r"line 1: there is no setting hanse \(the nearest is hanze\)"),
        ("\nhost = localhost", r"toml: this is not valid TOML: .*line 2"),
        ("# grün\n# ".encode() + b"\xff", r"line 2: is not readable text"),
        ("redis_url = 'localhost'", r"line 1: .* must start with redis://"),
        ("[hanze]\nturn_seconds = nan", r"line 2: hanze.turn_seconds"),
    ],
)
def test_a_bad_file_is_reported_with_line_and_cause(load, content, message):
    with pytest.raises(SetupError, match=message):
        load(content)


def test_a_child_process_gets_exactly_its_parents_settings(load, monkeypatch):
    monkeypatch.setenv("PARLOUR_HANZE__PORT", "4321")
    settings = load(FILE, {"hanze": {"port": 99}, "admin_token": "123"})
    monkeypatch.setattr(os, "environ", as_environment(settings))
    assert load_settings().model_dump() == settings.model_dump()


def test_every_setting_is_in_the_docs():
    docs = "".join(path.read_text() for path in DOCS.rglob("*.md"))
    assert [path for path in setting_paths() if f"`{path}`" not in docs] == []

"""These tests compare the links, commands, defaults and limits in the docs with the code."""

import functools
import pkgutil
import re

import pytest
import typer

from parlour import cli
from shared._settings.loading import AllSettings, setting_paths
from tests.support.stacks import PROJECT

PAGES = [PROJECT / "README.md", *sorted((PROJECT / "docs").rglob("*.md"))]
KIB, MIB = 1 << 10, 1 << 20
# Each entry has a phrase of the page, the constant whose value replaces {}, and that value's unit.
LIMITS = {
    "limits.md": [
        ("once {} KiB wait behind it", "gateway._client_socket:_MAX_WAITING_BYTES", KIB),
        ("runs {} such frames", "gateway.connection:_FRAMES_PER_TURN", 1),
        ("Up to {} commands", "gateway.clock_check:FRAMES_OF_GRACE", 1),
        ("after {} s if", "gateway.probe:_TIMEOUT_S", 1),
        ("every {} characters", "chat_service.room:_VOLUME_PER_MESSAGE", 1),
        ("once {} connections are open", "api_service.http.connection:_EVICTION_THRESHOLD", 1),
        ("while {} streams", "api_service.http.watching.spectators:MAX_WATCHERS", 1),
        ("or {} matches are", "api_service.http.watching.spectators:MAX_MATCHES", 1),
        ("At {}% of `maxmemory`", "lobby_service.capacity:_MAX_MEMORY_SHARE", 0.01),
        ("Below {} MiB free", "lobby_service.capacity:DISK_RESERVE_BYTES", MIB),
        ("latest {} lines for each", "lobby_service.refusals:_LINES_PER_PLAYER", 1),
        ("each of {} names", "lobby_service.refusals:_MAX_PLAYERS", 1),
        ("{} lines from each", "lobby_service.refusals:_LINES_PER_ADDRESS", 1),
        ("each of {} addresses", "lobby_service.refusals:_MAX_ADDRESSES", 1),
        ("{} characters of each line", "gateway._refusal_reporter:_MAX_CHARACTERS", 1),
        ("{} characters of each message", "chat_service.room:_KEPT_CHARACTERS", 1),
    ],
    "class-lists.md": [
        ("up to {} MiB", "shared._files.textfile:MAX_BYTES", MIB),
        ("and {} rows", "shared._class_lists.reader:_MAX_ROWS", 1),
        ("first {} rows", "shared._class_lists.rows:ROWS_WITH_HEADINGS", 1),
    ],
    "http-api.md": [("reached {} MiB", "api_service.http.watching.replays:MAX_BYTES", MIB)],
    "play.md": [
        ("over {} KiB", "api_service.play.websocket:_MAX_MESSAGE_BYTES", KIB),
        ("{} fragments", "api_service.play.websocket:_MAX_FRAGMENTS", 1),
    ],
    "highscores.md": [
        ("latest {} ratings", "api_service.storage.players:_HISTORY", 1),
        ("first {} characters", "api_service.storage.names:_MAX_CHARACTERS", 1),
    ],
    "tournament-rules.md": [
        ("| Players | {} |", "shared.tournaments.records:MAX_PLAYERS", 1),
        ("| Matches | {},", "lobby_service.tournaments.schedule:MAX_MATCHES", 1),
        ("| {} per realm", "lobby_service.tournaments._store:_MAX_UNARCHIVED", 1),
    ],
    "workbench.md": [
        ("last {} KiB", "bots._running_program:_KEPT_BYTES", KIB),
        ("up to {} MiB each", "workbench.wirelog:_KEPT_BYTES", MIB),
    ],
    "protocols/hanze.md": [
        ("at most {} KiB", "gateway.protocols.hanze.codec:_MAX_LINE_BYTES", KIB)
    ],
    "protocols/okey.md": [
        ("A line of {} KiB", "gateway.protocols.okey.codec:_MAX_LINE_BYTES", KIB)
    ],
    "protocols/roborally.md": [
        ("at most {} KiB", "gateway.protocols.roborally.codec:_MAX_LINE_BYTES", KIB)
    ],
    "protocols/hexchess.md": [
        ("above {},", "gateway.protocols.hexchess.framer:MAX_FRAME_UNITS", 1)
    ],
    "protocols/catan.md": [("| {} bytes", "gateway.protocols.catan.framing:MAX_MESSAGE_BYTES", 1)],
}


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text(), flags=re.DOTALL)


def links(page):
    for target in re.findall(r"\]\((?!http)([^)]+)\)", prose(page)):
        path, _, anchor = target.partition("#")
        yield (page.parent / path).resolve() if path else page, anchor


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def words_of(name):
    return " ".join((PROJECT / "docs" / name).read_text().split())


def test_every_link_leads_to_a_file_and_a_heading():
    broken = [
        f"{page.name}: {file.name}#{anchor}"
        for page in PAGES
        for file, anchor in links(page)
        if not file.exists() or (anchor and anchor not in anchors(file))
    ]
    assert broken == []


def test_the_readme_leads_to_every_page():
    assert set(PAGES[1:]) <= {file for file, _ in links(PAGES[0])}


def test_every_command_and_option_that_is_shown_exists(monkeypatch):
    apps = []
    monkeypatch.setattr("sys.argv", ["parlour", "--help"])
    monkeypatch.setattr(typer.Typer, "__call__", lambda app, **_: apps.append(app))
    cli.main()
    root, unknown, seen = typer.main.get_command(*apps), [], 0
    for page in PAGES:
        for line in re.findall(r"(?:^|`|api |bin/)parlour ([a-z][^`\n#]*)", page.read_text(), re.M):
            command, words = root, line.split(" -- ")[0].split()
            while hasattr(command, "list_commands") and words and words[0][0].isalpha():
                command = command.get_command(None, words.pop(0))
            options = {
                option
                for parameter in (command.params if command else ())
                for option in (*parameter.opts, *parameter.secondary_opts)
            }
            shown = set(re.findall(r"--[a-z-]+", " ".join(words))) - {"--help"}
            seen += 1
            if not command or shown - options:
                unknown.append(f"{page.name}: parlour {line}")
    assert unknown == [] and seen > 50


def test_every_default_in_a_table_of_settings_is_the_codes():
    defaults, paths, stated = AllSettings(), set(setting_paths()), {}
    for page in PAGES:
        for table in re.findall(r"^\| Setting \| Default \|.*?\n(?:\|.*\n)+", prose(page), re.M):
            for row in table.splitlines()[2:]:
                names, cell = (cell.strip() for cell in row.split("|")[1:3])
                names, values = re.findall(r"`(.*?)`", names), cell.split(", ")
                values = values if len(values) == len(names) else [cell] * len(names)
                stated |= dict(zip(names, values, strict=True))
    assert stated.keys() == paths
    for path, cell in stated.items():
        value = functools.reduce(getattr, path.split("."), defaults)
        if value is None or value in ("", [], ()):
            assert not re.fullmatch(r"`.*`|[\d.]+", cell), path  # nothing, or an explanation
        else:
            text = f"{value:g}" if isinstance(value, float) else str(value)
            assert cell.split(" (")[0].strip("`").lower() == text.lower(), path


@pytest.mark.parametrize("name", LIMITS)
def test_a_pages_limits_are_the_codes(name):
    for words, constant, unit in LIMITS[name]:
        assert words.format(f"{pkgutil.resolve_name(constant) / unit:,g}") in words_of(name)


def test_a_replay_is_cut_where_the_limits_say():
    chunks, size = map(
        pkgutil.resolve_name,
        ("game_service.journal:MAX_CHUNKS", "game_service.journal:_CHUNK_BYTES"),
    )
    assert f"cut at {chunks * size / MIB:g} MiB or more" in words_of("limits.md")

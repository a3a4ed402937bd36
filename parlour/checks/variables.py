"""This module finds bad and misspelt variables, in the environment and in Compose's `.env` file."""

import difflib
import io
import os
import re
from collections.abc import Iterator
from pathlib import Path

from dotenv import dotenv_values
from dotenv.parser import parse_stream

from parlour.checks import Finding
from shared._files.textfile import read_text
from shared._settings.loading import AllSettings, faults_of, setting_paths, variable_of
from shared.errors import SetupError

_SETTINGS = {variable_of(path) for path in setting_paths()}
# Each of these takes a whole section as JSON.
_SECTIONS = {variable_of(name) for name in AllSettings.model_fields}
_OF_COMPOSE = {
    *("PARLOUR_IMAGE", "PARLOUR_TARGET", "PLUGINS"),
    *("PYTHON_IMAGE", "REDIS_IMAGE", "POSTGRES_IMAGE", "POSTGRES_VOLUME"),
}
KNOWN = _SETTINGS | _SECTIONS | _OF_COMPOSE | {"PARLOUR_CONFIG", "PARLOUR_BOT_PASSWORD"}
_NOT_HANDED_ON = {
    *("PARLOUR_REDIS_URL", "PARLOUR_DATABASE_URL", "PARLOUR_DATA_DIR", "PARLOUR_GAME_WORKERS"),
    *("PARLOUR_BOTS__GATEWAY_HOST", "PARLOUR_CONFIG", *(_SECTIONS - _SETTINGS)),
}


def check_environment() -> Iterator[Finding]:
    for name in sorted(os.environ):
        if name.upper().startswith("PARLOUR_") and name.upper() not in KNOWN:
            yield Finding("problem", "settings", f"{_misspelling(name)}.")


def _misspelling(name: str) -> str | None:
    """Return a warning about an unknown variable, or None if it clearly is another program's."""
    is_ours = name.upper().startswith("PARLOUR")
    for spelling in (name, f"PARLOUR_{name}") if "__" in name else (name,):
        near = difflib.get_close_matches(spelling.upper(), KNOWN, 1, 0.7 if is_ours else 0.92)
        if near:
            return f"{name} is no setting and has no effect; the nearest is {near[0]}"
    return f"{name} is no setting and has no effect; see docs/settings.md" if is_ours else None


def read_env_file(path: Path) -> dict[str, str]:
    values = dotenv_values(stream=io.StringIO(read_text(path)))
    return {name: value for name, value in values.items() if value}


def check_env_file(path: Path) -> Iterator[Finding]:
    try:
        findings = list(_env_file_faults(path))
    except SetupError as error:
        findings = [Finding("problem", ".env", str(error))]
    yield from findings or [Finding("ok", ".env", f"Every line of {path} is understood.")]


def _env_file_faults(path: Path) -> Iterator[Finding]:
    text, values = read_text(path), read_env_file(path)
    if not _is_utf8(path.read_bytes()):
        yield Finding("problem", ".env", f"Compose cannot read {path}; save it as UTF-8.")
    faults = faults_of({name: value for name, value in values.items() if name in _SETTINGS})
    overrides = _used_by_overrides(path.parent)
    for binding in parse_stream(io.StringIO(text)):
        name, (source, line) = binding.key, binding.original
        line += source[: len(source) - len(source.lstrip())].count("\n")
        where = f"{path}, line {line}"
        if binding.error or (name and binding.value is None and name not in os.environ):
            yield Finding("problem", ".env", f"{where}: the form is NAME=value.")
        elif name in faults:
            yield Finding("problem", ".env", f"{where}: {faults[name]}.")
        elif name in _NOT_HANDED_ON - overrides:
            yield Finding("note", ".env", f"{where}: docker-compose.yml does not use {name}.")
        elif name and name not in KNOWN | overrides and (misspelling := _misspelling(name)):
            yield Finding("problem", ".env", f"{where}: {misspelling}.")


def _used_by_overrides(folder: Path) -> set[str]:
    files = folder.glob("*compose.*.y*ml")
    return {name for file in files for name in re.findall(r"\$\{?(\w+)", read_text(file))}


def _is_utf8(data: bytes) -> bool:
    return b"\0" not in data and data.decode(errors="ignore").encode() == data

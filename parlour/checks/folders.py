"""This module checks the data folder and its disk, and the folders that the settings name."""

import os
import shutil
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from lobby_service.capacity import DISK_RESERVE_BYTES
from parlour.checks import Finding
from shared._bots.programs import load_program
from shared._files.folders import files_in
from shared._settings.models import Settings
from shared.errors import SetupError
from shared.realms.roborally.scenarios import load_scenario

# These settings name a folder to read. Each has the suffix of its files, and their loader.
_READ: dict[str, tuple[str, Callable[[Path], Any]]] = {
    "scenario_dir": (".txt", load_scenario),
    "ai_dir": (".toml", load_program),
}
_WRITTEN = ("replay_dir",)


def check_data_folder(settings: Settings) -> Iterator[Finding]:
    if settings.redis_url and settings.database_url and settings.admin_token:
        yield Finding("ok", "disk", "Nothing is kept in the data folder.")
        return
    folder = settings.data_dir.expanduser()
    if obstacle := _obstacle_to_writing(folder):
        text = f"Cannot use {folder} as the data folder ({obstacle}); pass another --data-dir."
        yield Finding("fatal", "disk", text)
        return
    free = shutil.disk_usage(_nearest_existing(folder)).free
    text = f"{folder} has {free >> 20:,} MiB free"
    if free < DISK_RESERVE_BYTES:
        advice = f"no match starts below {DISK_RESERVE_BYTES >> 20} MiB, so make room"
        yield Finding("problem", "disk", f"{text}; {advice}.")
    else:
        yield Finding("ok", "disk", f"{text}.")


def check_folders(settings: Settings, *, with_files: bool = True) -> Iterator[Finding]:
    """Check the folders that the settings name.

    A starting server passes `with_files=False`, because it logs bad files when it loads them.
    """
    for realm in settings.enabled_realms():
        for name, folder in settings.realm(realm):
            if folder and name in _READ and with_files:
                yield from _check_files(folder, *_READ[name])
            elif folder and name in _WRITTEN:
                if obstacle := _obstacle_to_writing(folder.expanduser()):
                    advice = f"put that right, or change {realm}.{name}"
                    text = f"Cannot write to {folder} ({obstacle}); {advice}."
                    yield Finding("problem", "folders", text)
                else:
                    yield Finding("ok", "folders", f"{folder} can be written to.")


def _check_files(folder: Path, suffix: str, load: Callable[[Path], Any]) -> Iterator[Finding]:
    try:
        paths = files_in(folder, (suffix,))
    except SetupError as error:
        advice = "create it, or let the server's user read it"
        yield Finding("problem", "folders", f"{str(error).rstrip('.')}; {advice}.")
        return
    path_by_name: dict[str, Path] = {}
    for path in paths:
        try:
            if (other := path_by_name.setdefault(load(path).name, path)) != path:
                raise SetupError(f"{path}: it has the same name as {other.name}; change one.")
        except SetupError as error:
            yield Finding("problem", "folders", str(error))
    if len(path_by_name) == len(paths):
        yield Finding("ok", "folders", f"{folder}: every {suffix} file loads ({len(paths)}).")


def _nearest_existing(folder: Path) -> Path:
    return next(one for one in (folder, *folder.absolute().parents) if os.access(one, os.F_OK))


def _obstacle_to_writing(folder: Path) -> str | None:
    existing = _nearest_existing(folder)
    if not existing.is_dir():
        return f"{existing} is not a folder"
    return None if os.access(existing, os.W_OK | os.X_OK) else f"{existing} is not writable"

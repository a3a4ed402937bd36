"""This module gives each finished RoboRally race a replay name, and writes its replay file."""

import os
import re
from collections.abc import Sequence
from itertools import count
from pathlib import Path

from sqlalchemy import Connection, Engine
from sqlmodel import Session, col, delete, func, select

from api_service.answers.roborally.transcript import ranking_lines, replay_lines
from api_service.storage.bulk import padded
from api_service.storage.database import writing
from api_service.storage.tables import ReplayNameRow
from shared._messages.common import MatchResult
from shared._monitoring.logs import log
from shared._settings.models import Settings
from shared.realms.roborally.settings import RoboRallySettings

GAME = "roborally"
SUFFIX = ".txt"
_STATISTICS = ".statistik"
_MAX_STEM_BYTES = 200  # File systems allow 255 bytes in a name.
# This matches what is unsafe in a file name, including the names that Windows reserves.
_UNSAFE = re.compile(r"[^\w .,+=@#&()\[\]'!-]|^[. -]|^(?=(?:con|prn|aux|nul|com\d|lpt\d)$)", re.I)


def file_replays(engine: Engine, settings: Settings, results: Sequence[MatchResult]) -> None:
    """Store a replay name for each finished race, and write its files to the replay folder."""
    section = settings.section(RoboRallySettings)
    folder = section.replay_dir and section.replay_dir.expanduser()
    finished = [r for r in results if r.outcome and r.replay and r.reason != "abandoned"]
    if not finished:
        return
    with writing(engine) as connection, Session(connection) as session:
        names = [_name(session, result, folder) for result in finished]
    if folder is None:
        return
    for name, result in zip(names, finished, strict=True):
        try:
            _write(folder / name, replay_lines(result.replay))
            if section.statistics:
                _write((folder / name).with_suffix(_STATISTICS), ranking_lines(result))
        except (OSError, UnicodeError) as error:
            log.warning("a replay file cannot be written", file=name, cause=str(error))


def unfile_replays(connection: Connection, settings: Settings, ids: Sequence[int]) -> None:
    """Delete the replay names and the replay files of these matches."""
    is_of_these_matches = col(ReplayNameRow.match_id).in_(padded(ids))
    if folder := settings.section(RoboRallySettings).replay_dir:
        for name in connection.execute(
            select(ReplayNameRow.name).where(is_of_these_matches)
        ).scalars():
            replay = folder.expanduser() / name
            try:
                replay.unlink(missing_ok=True)
                replay.with_suffix(_STATISTICS).unlink(missing_ok=True)
            except OSError as error:
                log.error("an erased replay's file cannot be deleted", cause=str(error))
    connection.execute(delete(ReplayNameRow).where(is_of_these_matches))


def _name(session: Session, result: MatchResult, folder: Path | None) -> str:
    if known := session.get(ReplayNameRow, result.match):
        return known.name
    safe = _UNSAFE.sub("_", result.label) or "game"
    stem = safe.encode()[:_MAX_STEM_BYTES].decode(errors="ignore")
    has_same_stem = (ReplayNameRow.game == GAME, ReplayNameRow.stem == stem)
    last = session.exec(select(func.max(ReplayNameRow.number)).where(*has_same_stem)).one()
    for number in count((last or 0) + 1):
        name = (stem if number == 1 else f"{stem} ({number})") + SUFFIX
        if match_named(session, name) is None and not (folder and os.path.lexists(folder / name)):
            break
    session.add(
        ReplayNameRow(match_id=result.match, game=GAME, name=name, stem=stem, number=number)
    )
    session.flush()
    return name


def match_named(session: Session, name: str) -> int | None:
    named = (ReplayNameRow.game == GAME, ReplayNameRow.name == name)
    return session.exec(select(ReplayNameRow.match_id).where(*named)).first()


def _write(path: Path, lines: list[str]) -> None:
    """Write the file completely or not at all, and never overwrite an existing file."""
    if not os.path.lexists(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        draft = path.with_name(f".{path.name}.part")
        draft.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
        draft.replace(path)

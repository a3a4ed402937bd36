"""This module answers RoboRally's `LIST_REPLAYS` and `GET_REPLAY`.

The replays come from the database and from the replay folder.
"""

import contextlib
from collections.abc import Sequence
from pathlib import Path

from sqlmodel import Session, col, select

from api_service.answers.roborally.archive import GAME, SUFFIX, match_named
from api_service.answers.roborally.transcript import replay_lines
from api_service.storage.tables import CountingRow, MatchRow, ReplayNameRow
from shared._files.folders import files_in
from shared._files.textfile import read_text
from shared._messages.common import Event, Refused
from shared._monitoring.logs import log
from shared._settings.models import Settings
from shared.errors import SetupError
from shared.realms.roborally.messages import GetReplay, ListReplays, ReplayShown, notice
from shared.realms.roborally.settings import RoboRallySettings
from shared.realms.roborally.wire import by_character_code

_MAX_FILE_BYTES = 16 << 20


def list_replays(session: Session, settings: Settings, _: ListReplays) -> Sequence[Event]:
    limit = settings.section(RoboRallySettings).max_listed_replays
    newest = (
        select(ReplayNameRow.name)
        .join(CountingRow, col(CountingRow.match_id) == ReplayNameRow.match_id)
        .where(ReplayNameRow.game == GAME, col(CountingRow.dropped).is_(None))
    )
    stored = session.exec(newest.order_by(col(ReplayNameRow.match_id).desc()).limit(limit))
    files = _files(settings)
    if len(files) > limit:
        with contextlib.suppress(OSError):
            files.sort(key=lambda path: path.stat().st_mtime, reverse=True)
    return [notice("REPLAYS", *by_character_code({*stored, *(f.name for f in files[:limit])}))]


def get_replay(session: Session, settings: Settings, query: GetReplay) -> Sequence[Event]:
    for name in (query.name, query.name + SUFFIX) if query.name.isprintable() else ():
        if lines := _stored(session, name) or _on_disk(settings, name):
            return [ReplayShown(lines)]
    return [Refused("replay_not_found", "there is no such replay; see LIST_REPLAYS")]


def _stored(session: Session, name: str) -> list[str]:
    match = match_named(session, name)
    row = None if match is None else session.get(MatchRow, match)
    return replay_lines(row.replay) if row and row.replay else []


def _on_disk(settings: Settings, name: str) -> list[str]:
    """Return the lines of the file with this name in the replay folder, or an empty list.

    The name comes from a client, so it is only compared with the names of the folder's files, and
    is never used to build a path.
    """
    for path in (path for path in _files(settings) if path.name == name):
        try:
            return [line for line in read_text(path, _MAX_FILE_BYTES).split("\n") if line.strip()]
        except SetupError as error:
            log.warning(str(error))
    return []


def _files(settings: Settings) -> list[Path]:
    folder = settings.section(RoboRallySettings).replay_dir
    try:
        paths = files_in(folder) if folder else []
    except SetupError:  # The folder is created only when the first replay is written.
        return []
    return [path for path in paths if path.name.isprintable() and "|" not in path.name]

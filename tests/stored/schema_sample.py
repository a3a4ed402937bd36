"""Takes a sample of a new SQL schema: `python -m tests.stored.schema_sample FOLDER`.

Every table has rows, and a recount and an erasure are under way. Never change an earlier sample.
"""

import contextlib
import gzip
import sqlite3
import sys
import tempfile
from pathlib import Path

from msgspec.structs import replace

from api_service.storage import _teams as teams
from api_service.storage import erasing, pruning, recount, seasons, voiding
from api_service.storage.database import migrate, open_database
from api_service.storage.recording import record
from shared._settings.loading import AllSettings
from tests.api.results import forfeited, played


def take(folder):
    first = Path(__file__).with_name("format-1") / "results.sql.gz"
    with tempfile.TemporaryDirectory() as data:
        with contextlib.closing(sqlite3.connect(f"{data}/parlour.sqlite")) as sql:
            sql.executescript(gzip.decompress(first.read_bytes()).decode())
        engine = open_database(AllSettings(data_dir=data))
        migrate(engine)
        with engine.connect() as connection:
            pruning.step(engine, pruning.Rule(keep_bytes=pruning.replay_bytes(connection) - 1))
        later = {"ended_ms": seasons.start(engine, "Second").started_ms}
        matches = [played("ann", other, **later) for other in ("Ömer", "cheat", "reversibot1")]
        matches[0] = replace(matches[0], addresses=("192.0.2.1", "192.0.2.2"))
        teams.add(engine, ["ann", "Zoë"], void_for=())
        record(engine, [*matches, forfeited("Ömer", "ann", **later)])
        voiding.set_player(engine, "cheat", ["reversi"], None, voided=True)
        erasing.begin(engine, "okey1")
        recount.step(engine)
        engine.dispose()
        with contextlib.closing(sqlite3.connect(f"{data}/parlour.sqlite")) as sql:
            dump = "\n".join(sql.iterdump())
    folder.mkdir()
    (folder / "results.sql.gz").write_bytes(gzip.compress(dump.encode()))


if __name__ == "__main__":
    take(Path(sys.argv[1]))

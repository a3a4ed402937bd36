"""This module measures the storage space, and prunes (deletes) old replays on request."""

import shutil
from pathlib import Path
from time import time

from pydantic import BaseModel, Field
from sqlalchemy import Engine

from api_service.recording import _maintenance as maintenance
from api_service.storage import pruning
from api_service.tournaments.schemas import Order
from shared._process.waiting import Attempts
from shared._settings.models import Settings
from shared.errors import SetupError

_MAX_PRUNING_S = 5
_DAY_MS = 86_400_000


class Space(BaseModel):
    database_bytes: int
    reusable_bytes: int | None = Field(
        description="The part that is free for new matches; SQLite only"
    )
    replay_bytes: int = Field(description="The size of all replays, uncompressed")
    max_replay_bytes: int | None = Field(description="The setting `api.max_replay_mb`")
    disk_bytes: int | None
    free_bytes: int | None
    disk_has_database: bool = Field(
        description="If false, the disk figures are for the API's data folder, not for PostgreSQL"
    )


class Prune(Order):
    """This says which replays to keep. Without either limit, `api.max_replay_mb` applies."""

    keep_mb: float | None = Field(default=None, ge=0, le=10**9, allow_inf_nan=False)
    older_than_days: float | None = Field(default=None, ge=0, le=10**5, allow_inf_nan=False)
    dry_run: bool = Field(default=False, description="Only report what would be deleted")


class Pruned(BaseModel):
    replays: int
    bytes: int
    done: bool = Field(description="If false, time ran out, so send the request again")


def measure(engine: Engine, settings: Settings) -> Space:
    with engine.connect() as sql:
        (size, reusable), replays = pruning.database_bytes(sql), pruning.replay_bytes(sql)
    file = Path(engine.url.database or "") if engine.name == "sqlite" else None
    try:
        disk = shutil.disk_usage(file or settings.data_dir)
    except OSError:
        disk = None
    return Space(
        database_bytes=size,
        reusable_bytes=reusable,
        replay_bytes=replays,
        max_replay_bytes=maintenance.limit_of(settings),
        disk_bytes=disk.total if disk else None,
        free_bytes=disk.free if disk else None,
        disk_has_database=file is not None,
    )


def prune(engine: Engine, settings: Settings, order: Prune) -> Pruned:
    """Delete replays as the request asks, but for a few seconds at most."""
    keep_mb, days = order.keep_mb, order.older_than_days
    rule = pruning.Rule(
        None if keep_mb is None else round(keep_mb * pruning.MB),
        None if days is None else round(time() * 1000 - days * _DAY_MS),
    )
    if rule == pruning.Rule():
        rule = pruning.Rule(maintenance.limit_of(settings))
    if rule == pruning.Rule():
        raise SetupError("Say how many MB or days to keep, since api.max_replay_mb is not set.")
    if order.dry_run:
        return Pruned(done=True, **pruning.preview(engine, rule)._asdict())
    pruned = Pruned(replays=0, bytes=0, done=False)
    for _ in Attempts(_MAX_PRUNING_S, pause_s=0.01):  # The recorder can write during the pauses.
        step = pruning.step(engine, rule)
        pruned.replays += step.replays
        pruned.bytes += step.bytes
        pruned.done = not step.replays
        if pruned.done:
            break
    return pruned

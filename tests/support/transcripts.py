"""Reads the recordings of the original servers, which are kept outside the repository."""

import gzip
import json
import os
from pathlib import Path

import pytest

ROOT = Path(
    os.environ.get("TRANSCRIPTS") or Path(__file__).resolve().parents[3] / "shared" / "transcripts"
)


def folder(realm):
    if not (ROOT / realm).is_dir():
        pytest.skip(f"there are no recordings in {ROOT / realm}")
    return ROOT / realm


def names(realm, pattern="*.jsonl*"):
    """Return the names of the recordings, for `parametrize`.

    If there are none, return one case that is skipped with a reason.
    """
    absent = pytest.param("absent", marks=pytest.mark.skip(f"no recordings in {ROOT / realm}"))
    return sorted(path.name for path in (ROOT / realm).glob(pattern)) or [absent]


def load(realm, name):
    path = folder(realm) / name
    data = gzip.decompress(path.read_bytes()) if name.endswith(".gz") else path.read_bytes()
    return [json.loads(line) for line in data.splitlines() if line.strip()]

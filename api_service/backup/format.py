"""This module reads and writes the backup file format.

A file has the line `parlour backup 1`, followed by one gzip stream of frames. A frame is a length
of four bytes, followed by that many bytes of MessagePack. The frames are a `Header`, any number of
`Rows`, and an `End`. Gzip's checksum covers all of them.
"""

import gzip
import zlib
from collections.abc import Iterable, Iterator
from typing import IO, Any

import msgspec
from msgspec import Struct

from shared.errors import SetupError

FORMAT = 1
_MAGIC = b"parlour backup "
_MAX_FRAME_BYTES = 1 << 29


class Header(Struct, tag=True):
    schema: str  # This is the Alembic revision of the database.
    made_ms: int  # The backup was made at this Unix time, in milliseconds.


class Rows(Struct, tag=True, gc=False):
    table: str
    columns: list[str]
    rows: list[tuple[Any, ...]]


class End(Struct, tag=True):
    pass


_decode = msgspec.msgpack.Decoder(Header | Rows | End).decode


def write(file: IO[bytes], header: Header, batches: Iterable[Rows]) -> None:
    def put(frame: Struct) -> None:
        data = msgspec.msgpack.encode(frame)
        stream.write(len(data).to_bytes(4, "big") + data)

    file.write(b"%b%d\n" % (_MAGIC, FORMAT))
    # Replays are compressed already, so a higher level gains little.
    with gzip.GzipFile("", "wb", compresslevel=1, fileobj=file, mtime=0) as stream:
        put(header)
        for batch in batches:
            put(batch)
        # `End` marks the backup as complete. A stream that is closed after an error is also valid
        # gzip, but lacks this frame.
        put(End())


def read(file: IO[bytes], name: str) -> tuple[Header, Iterator[Rows]]:
    """Return the backup's header and an iterator over its rows.

    If the file is damaged, the error may be raised only when the iterator reaches the end.
    """
    _require_format(file.readline(40), name)
    frames = _frames(file, name)
    header = next(frames, None)
    if not isinstance(header, Header):
        raise _damaged(name)

    def batches() -> Iterator[Rows]:
        while isinstance(frame := next(frames, None), Rows):
            yield frame
        if not isinstance(frame, End) or next(frames, None) is not None:
            raise _damaged(name)

    return header, batches()


def _require_format(line: bytes, name: str) -> None:
    number = line.removeprefix(_MAGIC).removesuffix(b"\n")
    if line.startswith(_MAGIC) and number.isdigit():
        if int(number) > FORMAT:
            raise SetupError(f"{name} needs a later release of Parlour (format {int(number)}).")
    elif line.startswith(b"PGDMP"):
        raise SetupError(f"{name} was made by pg_dump; docs/backup.md says how to restore it.")
    elif _MAGIC in line.replace(b"\0", b""):
        raise SetupError(
            f"{name} was changed on its way as if it were text; back up again, with "
            "`docker compose exec -T`, and not through PowerShell's `>`."
        )
    else:
        raise SetupError(f"{name} is not a backup of Parlour." if line else f"{name} is empty.")


def _frames(file: IO[bytes], name: str) -> Iterator[Header | Rows | End]:
    try:
        with gzip.GzipFile(fileobj=file, mode="rb") as stream:
            while prefix := stream.read(4):
                if (length := int.from_bytes(prefix, "big")) > _MAX_FRAME_BYTES:
                    raise _damaged(name)
                yield _decode(stream.read(length))
    except (gzip.BadGzipFile, EOFError, zlib.error, ValueError, TypeError, RecursionError):
        raise _damaged(name) from None


def _damaged(name: str) -> SetupError:
    return SetupError(f"{name} is damaged or incomplete; use another backup.")

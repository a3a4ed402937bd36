"""This module reads a text file, whichever encoding and line ends an editor saved it with."""

import codecs
from pathlib import Path

from shared.errors import SetupError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
MAX_BYTES = 1 << 20


def read_text(path: Path, max_bytes: int = MAX_BYTES) -> str:
    """Return the file's text with LF line ends."""
    return decode_text(read_bytes(path, max_bytes), str(path))


def read_bytes(path: Path, max_bytes: int = MAX_BYTES) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(max_bytes + 1)
    except OSError as error:
        raise SetupError(f"{path}: cannot be read ({error.strerror}).") from None
    if len(data) > max_bytes:
        raise SetupError(f"{path}: is larger than the limit of {max_bytes:,} bytes.")
    return data


def decode_text(data: bytes, source: str) -> str:
    """Return the text with LF line ends. `source` is the file's name in an error message.

    A file that is not UTF-8, UTF-16 or UTF-32 is read as Windows-1252.
    """
    encoding = _encoding_of(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        problem = f"{source}, line {line}: is not readable text; save it as UTF-8."
        raise SetupError(problem) from None
    # Ctrl-Z is the end mark that old Windows tools append.
    return text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a")


def _encoding_of(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if b"\0" in data[:2]:
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        data.decode()
    except UnicodeDecodeError:
        # If other non-ASCII letters are valid UTF-8, the file is damaged UTF-8 and not
        # Windows-1252.
        return "cp1252" if data.decode(errors="ignore").isascii() else "utf-8"
    return "utf-8"

"""This module lets other programs read the names in a class list."""

from pathlib import Path

from shared._class_lists.reader import parse_class_list
from shared._files.textfile import read_bytes

Line = tuple[int, str]


def read_class_list(path: Path) -> list[Line]:
    """Return each name with the number of its first line, in the order of the file."""
    return parse_class_list(read_bytes(path), str(path)).names_with_lines()

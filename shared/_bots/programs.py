"""A program is a player that someone else wrote. This module reads how to start one.

The operator describes each program in a TOML file, as a name and a command line.
"""

import difflib
import os
import re
import shlex
import shutil
import tomllib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from shared._files.folders import FolderCache, stamps_in
from shared._files.textfile import read_text
from shared._monitoring.logs import log
from shared.errors import SetupError

PLACEHOLDERS = ("host", "port", "name", "game", "password")
_PLACEHOLDER = re.compile(r"\{(\w+)\}")
_UNSENDABLE = re.compile(r"[|\x00-\x1f\ud800-\udfff]")
_WINDOWS_PATH = re.compile(r"(?<![\w.-])[\w.-]+(?:\\{1,2}[\w.*-]+)+")
_CLASS_PATH_FLAGS = ("-cp", "-classpath", "--class-path")
NO_JAVA = "Java is not installed; put `java` on the PATH, or set JAVA_HOME"


@dataclass(frozen=True)
class Program:
    name: str
    words: tuple[str, ...]
    folder: Path  # The program runs in this folder.

    def argv(self, values: Mapping[str, str]) -> list[str]:
        """Return the command line with its placeholders filled in.

        The command was split into words before, so a value with spaces still is one argument.
        """
        return [_PLACEHOLDER.sub(lambda at: values.get(at[1], at[0]), word) for word in self.words]

    def takes(self, placeholder: str) -> bool:
        return any(f"{{{placeholder}}}" in word for word in self.words)


def typed_program(name: str, words: Sequence[str]) -> Program:
    """Return the program that a user has typed on our own command line.

    Unknown braces are allowed there, because they can belong to a script in one of the words.
    """
    for used in _PLACEHOLDER.findall(" ".join(words)):
        near = difflib.get_close_matches(used.lower(), PLACEHOLDERS, n=1, cutoff=0.75)
        if near and used not in PLACEHOLDERS:
            raise SetupError(f"There is no placeholder {{{used}}}; did you mean {{{near[0]}}}?")
    return Program(name, tuple(words), Path.cwd())


def is_plain_argument(text: str) -> bool:
    """Return false if a program could read this text as an option or as a file of arguments."""
    return "\0" not in text and not text.startswith(("-", "@"))


def program_cache(folder: Path | None) -> FolderCache[Program]:
    return FolderCache(folder, (".toml",), load_program)


def load_programs(folder: Path | None) -> dict[str, Program]:
    return program_cache(folder).now()


def profile_name(given: object) -> str:
    """Return the name in the form in which a client can send it, or "" if no client could."""
    name = " ".join(given.split()) if isinstance(given, str) else ""
    return "" if _UNSENDABLE.search(name) else name


def find_java() -> str | None:
    home = os.environ.get("JAVA_HOME")
    return (shutil.which("java", path=Path(home, "bin")) if home else None) or shutil.which("java")


def is_mentioned(jar: Path, described: Iterable[Program]) -> bool:
    """Return true if the command line of one of the programs names this JAR."""
    whole_name = re.compile(rf"(?<![\w.-]){re.escape(jar.name)}")
    return any(whole_name.search(word) for program in described for word in program.words)


def warn_of_bare_jars(folder: Path | None, described: Iterable[Program]) -> None:
    """If Java is missing, log a warning for each JAR that no program's command line names."""
    programs = list(described)
    for jar, *_ in () if find_java() else stamps_in(folder, (".jar",)):
        if not is_mentioned(jar, programs):
            log.warning(f"skipped {jar}: {NO_JAVA}.")


def load_program(path: Path) -> Program:
    text = _with_slashes(path, read_text(path, max_bytes=1 << 16))

    def fault(key: str, cause: str) -> SetupError:
        found = re.search(rf"^[ \t\"']*{re.escape(key)}\b", text, re.IGNORECASE | re.MULTILINE)
        line = text.count("\n", 0, found.start() if found else 0) + 1
        return SetupError(f"{path}, line {line}: {cause}.")

    try:
        values = {key.lower(): value for key, value in tomllib.loads(text).items()}
    except (ValueError, RecursionError) as error:  # A very long number gives a plain ValueError.
        raise SetupError(f"{path}: this is not valid TOML: {error}.") from None
    if unknown := sorted(values.keys() - {"name", "command"}):
        raise fault(unknown[0], f"there is no key {unknown[0]!r}, only name and command")
    name = profile_name(values.get("name", path.stem))
    if not name:
        raise fault("name", "the name must be text, not empty, and without '|'")
    try:
        words = _words(values.get("command"))
    except ValueError as error:
        raise fault("command", f"the command is not valid: {error}") from None
    return Program(name, words, path.parent.resolve())


def _with_slashes(path: Path, text: str) -> str:
    """Turn the backslashes of Windows paths into slashes, since TOML would read them as escapes."""

    def with_slashes(found: re.Match[str]) -> str:
        meant = re.sub(r"\\+", "/", found[0])
        line = text.count("\n", 0, found.start()) + 1
        if meant.lower().endswith(".jar") or os.path.lexists(path.parent / meant.rstrip("*")):
            log.warning(f"{path}, line {line}: {found[0]} is read as {meant}.")
            return meant
        log.warning(
            f"{path}, line {line}: the backslash in {found[0]} is an escape. "
            f"If that is a path, write {meant}."
        )
        return found[0]

    return _WINDOWS_PATH.sub(with_slashes, text)


def _words(command: object) -> tuple[str, ...]:
    words = shlex.split(command) if isinstance(command, str) else command
    if not (isinstance(words, list) and words and all(isinstance(word, str) for word in words)):
        raise ValueError("it must be given, as text or as a list of words")
    if any("\0" in word for word in words):
        raise ValueError("it holds a null character")
    if _PLACEHOLDER.search(words[0]):
        raise ValueError("the program itself cannot hold a placeholder")
    for used in _PLACEHOLDER.findall(" ".join(words)):
        if used not in PLACEHOLDERS:
            raise ValueError(f"{{{used}}} is none of the placeholders {', '.join(PLACEHOLDERS)}")
    return tuple(
        word.replace(";", os.pathsep) if before in _CLASS_PATH_FLAGS else word
        for before, word in pairwise(["", *words])
    )

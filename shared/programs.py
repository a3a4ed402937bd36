"""Players that the operator describes as a command line, one TOML file each."""

import contextlib
import difflib
import re
import shlex
import tomllib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from shared.errors import SetupError
from shared.folders import files_in, load_each
from shared.logs import log
from shared.textfile import read_text

PLACEHOLDERS = ("host", "port", "name", "game", "password")
_PLACEHOLDER = re.compile(r"\{(\w+)\}")
_UNSENDABLE = re.compile(r"[|\x00-\x1f\ud800-\udfff]")
_EXAMPLE = 'command = "java -cp {jar} your.MainClass {{host}} {{port}} {{name}} {{game}}"'


@dataclass(frozen=True)
class Program:
    name: str
    words: tuple[str, ...]
    folder: Path  # where it runs

    def argv(self, values: Mapping[str, str]) -> list[str]:
        """The words were split before, so a value stays within its own, whatever it holds."""
        return [_PLACEHOLDER.sub(lambda at: values.get(at[1], at[0]), word) for word in self.words]

    def takes(self, placeholder: str) -> bool:
        return any(f"{{{placeholder}}}" in word for word in self.words)


def typed_program(name: str, words: Sequence[str]) -> Program:
    """From our own command line, where braces may also belong to a script in one of the words."""
    for used in _PLACEHOLDER.findall(" ".join(words)):
        near = difflib.get_close_matches(used.lower(), PLACEHOLDERS, n=1, cutoff=0.75)
        if near and used not in PLACEHOLDERS:
            raise SetupError(f"There is no placeholder {{{used}}}; did you mean {{{near[0]}}}?")
    return Program(name, tuple(words), Path.cwd())


def is_plain_argument(text: str) -> bool:
    """False for a player's text that a program could take for an option or an argument file."""
    return "\0" not in text and not text.startswith(("-", "@"))


def load_programs(folder: Path | None) -> dict[str, Program]:
    return load_each(folder, (".toml",), load_program)


def warn_of_bare_jars(folder: Path | None, described: Iterable[Program]) -> None:
    mentioned = " ".join(word for program in described for word in program.words)
    with contextlib.suppress(SetupError):  # loading has reported an unreadable folder
        for jar in files_in(folder, (".jar",)) if folder else ():
            if jar.name not in mentioned:
                log.warning(
                    f"{jar}: a JAR cannot be summoned by itself. Describe it in "
                    f"{jar.with_suffix('.toml')}, as in: {_EXAMPLE.format(jar=jar.name)}"
                )


def load_program(path: Path) -> Program:
    text = read_text(path, max_bytes=1 << 16)

    def fault(key: str, cause: str) -> SetupError:
        found = re.search(rf"^[ \t\"']*{re.escape(key)}\b", text, re.IGNORECASE | re.MULTILINE)
        line = text.count("\n", 0, found.start() if found else 0) + 1
        return SetupError(f"{path}, line {line}: {cause}.")

    try:
        values = {key.lower(): value for key, value in tomllib.loads(text).items()}
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise SetupError(f"{path}: this is not valid TOML: {error}.") from None
    if unknown := sorted(values.keys() - {"name", "command"}):
        raise fault(unknown[0], f"there is no key {unknown[0]!r}, only name and command")
    name = values.get("name", path.stem)
    name = " ".join(name.split()) if isinstance(name, str) else ""
    if not name or _UNSENDABLE.search(name):
        raise fault("name", "the name must be text, not empty, and without '|'")
    try:
        words = _words(values.get("command"))
    except ValueError as error:
        raise fault("command", f"the command is not valid: {error}") from None
    return Program(name, words, path.parent.resolve())


def _words(command: object) -> tuple[str, ...]:
    words = shlex.split(command) if isinstance(command, str) else command
    if not (isinstance(words, list) and words and all(isinstance(word, str) for word in words)):
        raise ValueError("it must be given, as text or as a list of words")
    if _PLACEHOLDER.search(words[0]):
        raise ValueError("the program itself cannot hold a placeholder")
    for used in _PLACEHOLDER.findall(" ".join(words)):
        if used not in PLACEHOLDERS:
            raise ValueError(f"{{{used}}} is none of the placeholders {', '.join(PLACEHOLDERS)}")
    return tuple(words)

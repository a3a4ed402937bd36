"""This module finds the AIs that an operator provides as JAR files without a `main`.

A JAR can hold several AIs, called profiles. We must run a JAR to learn which profiles it has.
"""

import asyncio
from pathlib import Path
from urllib.parse import quote, unquote_plus

from bots.client import BotOptions
from bots.external import run_to_end
from shared._bots.programs import (
    NO_JAVA,
    Program,
    find_java,
    is_mentioned,
    profile_name,
    program_cache,
)
from shared._files.folders import FileStamp, stamps_in
from shared._monitoring.logs import log
from shared.errors import SetupError

LAUNCHER = Path(__file__).with_name("launcher")
_PROFILE_PREFIX = "parlour-profile "
_LIST_TIMEOUT_S = 20
_JARS_AT_ONCE = 4


class AiFolder:
    """An AI folder holds JARs, and TOML files that describe how to start other programs.

    Each JAR is asked for its profiles once, and again when its file has changed.
    """

    def __init__(self, folder: Path | None) -> None:
        self._folder = folder
        self._toml_programs = program_cache(folder)
        # Each JAR has its list of profiles here, or the reason why it has none.
        self._profiles_by_jar: dict[FileStamp, list[Program] | str] = {}
        self._refreshing = asyncio.Lock()
        self._free_slots = asyncio.Semaphore(_JARS_AT_ONCE)

    def find(self, profile: str) -> Program | None:
        return self._toml_programs.now().get(profile) or self.in_jars.get(profile)

    @property
    def in_jars(self) -> dict[str, Program]:
        """Return the JARs' profiles by name. If two have the same name, the first file wins."""
        lists = [found for found in self._profiles_by_jar.values() if isinstance(found, list)]
        return {program.name: program for found in reversed(lists) for program in found}

    @property
    def faults(self) -> list[str]:
        read = self._profiles_by_jar.items()
        return [f"{stamp.path.name}: {why}" for stamp, why in read if isinstance(why, str)]

    async def read_jars(self) -> None:
        async with self._refreshing:
            stamps = stamps_in(self._folder, (".jar",))
            found = await asyncio.gather(*(self._profiles_of(stamp) for stamp in stamps))
            self._profiles_by_jar = dict(zip(stamps, found, strict=True))

    async def _profiles_of(self, stamp: FileStamp) -> list[Program] | str:
        known = self._profiles_by_jar.get(stamp)
        if known is not None and not (known == NO_JAVA and find_java()):
            return known
        try:
            async with self._free_slots:
                return await programs_in(stamp.path)
        except SetupError as error:
            # A JAR needs no profiles if the command in a TOML file uses it.
            if is_mentioned(stamp.path, self._toml_programs.now().values()):
                return []
            log.warning(f"skipped {stamp.path}: {error}.")
            return str(error)


async def programs_in(jar: Path) -> list[Program]:
    java = find_java()
    if java is None:
        raise SetupError(NO_JAVA)
    folder = jar.parent.resolve()
    launch = (
        java,
        "-Dfile.encoding=UTF-8",
        "-cp",
        str(LAUNCHER),
        "ParlourLauncher",
        _url_encoded(jar.name),
    )
    lister = Program(jar.name, launch, folder)
    end = await run_to_end(lister, BotOptions("", "", 0, ""), _LIST_TIMEOUT_S)
    if end.code != 0:
        raise SetupError(end.error_line if end.code and end.error_line else f"it {end.summary}")
    lines = (line for line in end.output.splitlines() if line.startswith(_PROFILE_PREFIX))
    profiles = [unquote_plus(line.removeprefix(_PROFILE_PREFIX)) for line in lines]
    programs = [
        Program(
            name, (*launch, _url_encoded(profile), "{host}", "{port}", "{name}", "{game}"), folder
        )
        for profile in profiles
        if (name := profile_name(profile))
    ]
    if not programs:
        raise SetupError("it names no profile that a client could ask for")
    return programs


def _url_encoded(text: str) -> str:
    """URL-encode the text, so that it holds no placeholder and works in any locale."""
    return quote(text, safe="", errors="replace")

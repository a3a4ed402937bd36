"""This module has the command `parlour roborally`, which replaces the course's own server."""

import contextlib
import threading
import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from parlour._options import ConfigFile
from parlour.commands.serve import DataDir

if TYPE_CHECKING:
    from shared._settings.models import Settings


def _flag(short: str, long: str, text: str) -> Any:
    return typer.Option(short, long, help=text)


def roborally(
    welcome: Annotated[list[str] | None, typer.Argument(help="Default: Willkommen!")] = None,
    port: Annotated[int | None, _flag("-p", "--port", "Default: 8888.")] = None,
    clients: Annotated[int | None, _flag("-c", "--connections", "Most clients: 50.")] = None,
    password: Annotated[str | None, _flag("-x", "--password", "The server's password.")] = None,
    admin: Annotated[str | None, _flag("-m", "--admin", "The admins' password.")] = None,
    scenario: Annotated[Path | None, _flag("-s", "--scenario", "Default: ./scenario.")] = None,
    replay: Annotated[Path | None, _flag("-r", "--replay", "Default: ./replay.")] = None,
    ai: Annotated[Path | None, _flag("-a", "--ai", "Default: ./ai.")] = None,
    statistics: Annotated[
        bool, typer.Option("--statistics", help="Write a ranking beside each replay.")
    ] = False,
    host: Annotated[str | None, typer.Option(help="Default: all interfaces.")] = None,
    data_dir: DataDir = None,
    config: ConfigFile = None,
) -> None:
    """Serve RoboRally alone, with the flags of its original server."""
    from parlour.supervisor import supervise

    section = {
        "welcome": " ".join(welcome) if welcome else None,
        "port": port,
        "max_clients": clients,
        "password": password,
        "admin_password": admin,
        "scenario_dir": scenario,
        "replay_dir": replay,
        "ai_dir": ai,
        "statistics": statistics or None,
    }
    settings = settings_like_the_original(config, {"host": host, "data_dir": data_dir}, section)
    watch = _TerminationWatch()
    supervise(settings, on_ready=watch.connect, should_stop=watch.has_seen_it)


def settings_like_the_original(
    config: Path | None, flags: dict[str, Any], section: dict[str, Any]
) -> "Settings":
    """Load the settings. Where nothing is given, use the original server's defaults."""
    from shared._settings.loading import load_settings
    from shared.realms import REALMS

    given = load_settings(config, flags | {"roborally": section})
    defaults: dict[str, Any] = {"max_clients": 50, "replay_dir": Path("replay")}
    defaults |= {f"{name}_dir": Path(name) for name in ("scenario", "ai") if Path(name).is_dir()}
    is_set = given.realm("roborally").model_fields_set
    section = section | {key: value for key, value in defaults.items() if key not in is_set}
    flags = flags | {name: {"enabled": False} for name in REALMS}
    if "host" not in given.model_fields_set:
        flags["host"] = "0.0.0.0"
    return load_settings(config, flags | {"roborally": section | {"enabled": True}})


class _TerminationWatch:
    """This class looks for the mark that the lobby stores after an admin's `TERMINATE_SERVER`."""

    def __init__(self) -> None:
        self._started_ms = time.time() * 1000
        self._seen = threading.Event()

    def connect(self, settings: "Settings") -> None:
        """Start looking in a thread, so that an unreachable Redis does not block the supervisor."""
        import asyncio

        threading.Thread(target=lambda: asyncio.run(self._look(settings)), daemon=True).start()

    def has_seen_it(self) -> bool:
        return self._seen.is_set()

    async def _look(self, settings: "Settings") -> None:
        import asyncio

        from shared._storage.packing import Unpacker
        from shared.realms.roborally.messages import TERMINATED_AT
        from shared.streams.layout import collection_key
        from shared.streams.link import LINK_ERRORS
        from shared.streams.reader import Reader

        reader, key, mark = Reader(settings), collection_key("lobby", "roborally", "marks"), None
        while not mark or Unpacker(int)(mark) <= self._started_ms:
            with contextlib.suppress(*LINK_ERRORS):
                (mark,) = await reader.pipeline([("HGET", key, TERMINATED_AT)])
            # We also pause after seeing the mark, so that the clients get their last line.
            await asyncio.sleep(0.2)
        await reader.close()
        self._seen.set()


def register(app: typer.Typer) -> None:
    app.command(context_settings={"help_option_names": ["-h", "--help"]})(roborally)

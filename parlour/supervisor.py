"""The supervisor runs `parlour serve`. It starts Redis and the services, and keeps them running."""

import asyncio
import contextlib
import os
import signal
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from parlour import _process_title as process_title
from parlour import _redis_repair as redis_repair
from parlour import banner, embedded_redis
from parlour._process_group import ProcessGroup
from parlour.checks import _warn_or_stop
from parlour.checks.folders import check_data_folder
from parlour.checks.plugins import check_plugins
from parlour.checks.ports import check_clashes, check_ports
from parlour.checks.variables import check_environment
from parlour.forked_services import preload, run_forked
from parlour.services import SERVICES
from shared._monitoring.logs import configure_logs, log
from shared._network.sockets import local_address
from shared._process.waiting import Attempts
from shared._settings.loading import as_environment
from shared._settings.models import OpsSettings, Settings
from shared.errors import SetupError
from shared.streams import scripts
from shared.streams.layout import GATEWAYS, Layout, service_key
from shared.streams.link import LINK_ERRORS, linked, require_redis
from shared.streams.reader import Reader

# With -P, Python does not import modules from the current folder.
_PARLOUR = (sys.executable, "-P", "-m", "parlour")
_START_TIMEOUT_S = 120
SERVE_LOCK = "serve.lock"


def supervise(
    settings: Settings,
    *,
    demo: bool = False,
    on_ready: Callable[[Settings], None] = lambda _: None,
    should_stop: Callable[[], bool] = lambda: False,
) -> None:
    """Run the whole server until a signal comes or `should_stop` returns true.

    `on_ready` is called with the settings that the services have. They include the address of the
    embedded Redis.
    """
    if sys.platform == "win32":
        raise SetupError("`parlour serve` does not run on Windows; use WSL or docker compose.")
    settings = _for_children(settings)
    configure_logs(settings.log, "serve")
    with contextlib.ExitStack() as stack, contextlib.suppress(KeyboardInterrupt):
        serve_lock = stack.enter_context(_locked(settings.data_dir, SERVE_LOCK, timeout_s=0.2))
        # Redis inherits this lock. So a new server waits until the Redis of a killed server has
        # ended.
        redis_lock = stack.enter_context(_locked(settings.data_dir, "redis.lock", timeout_s=5))
        _warn_or_stop(
            [*check_environment(), *check_clashes(settings), *check_data_folder(settings)]
        )
        _warn_or_stop(check_plugins(settings, "serve"))
        _warn_or_stop(check_ports(settings))
        socket = stack.enter_context(_socket_path(settings.data_dir))
        process_group = stack.enter_context(contextlib.closing(ProcessGroup()))
        stack.callback(_shut_down, process_group, settings.gateway.drain_seconds)
        _handle_signals(signal.default_int_handler)
        if settings.redis_url:
            asyncio.run(require_redis(settings))
        else:
            settings = _start_redis(process_group, settings, socket, redis_lock)
        environment = as_environment(settings)
        _start_services(process_group, settings, environment, (serve_lock, redis_lock))
        asyncio.run(_until_ready(process_group, settings))
        on_ready(settings)
        if demo:
            _start_demo(process_group, settings, environment)
        print(banner.text(settings, demo=demo), flush=True)
        while not should_stop():
            process_group.restart_the_dead()
            time.sleep(0.2)


def _for_children(settings: Settings) -> Settings:
    """Apply the defaults that suit one person who runs everything in one terminal."""
    update: dict[str, object] = {
        "data_dir": settings.data_dir.expanduser().resolve(),
        "ops": OpsSettings(port=0),
    }
    if "format" not in settings.log.model_fields_set:
        update["log"] = settings.log.model_copy(update={"format": "text"})
    if "drain_seconds" not in settings.gateway.model_fields_set:
        update["gateway"] = settings.gateway.model_copy(update={"drain_seconds": 0})
    return settings.model_copy(update=update)


def _handle_signals(handler: Callable[..., object] | signal.Handlers) -> None:
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        # `nohup` has SIGHUP ignored, and that must stay so.
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, handler)


@contextlib.contextmanager
def _locked(folder: Path, name: str, timeout_s: float) -> Iterator[int]:
    import fcntl

    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        file = (folder / name).open("ab")
    except OSError as error:
        raise SetupError(f"Cannot use {folder} as the data folder ({error.strerror}).") from None
    with file:
        for _ in Attempts(timeout_s, pause_s=0.05):
            with contextlib.suppress(BlockingIOError):
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                break
        else:
            raise SetupError(
                f"Another Parlour is running on {folder}; stop it, or pass another --data-dir."
            )
        yield file.fileno()


def is_serving(data_dir: Path) -> bool:
    if sys.platform == "win32":
        return False
    import fcntl

    try:
        with (data_dir.expanduser() / SERVE_LOCK).open("rb") as file:
            fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except OSError as error:
        return isinstance(error, BlockingIOError)
    return False


@contextlib.contextmanager
def _socket_path(data_dir: Path) -> Iterator[Path]:
    path = data_dir / "redis" / "redis.sock"
    if len(os.fsencode(path)) <= embedded_redis.MAX_SOCKET_PATH_BYTES:
        yield path
    else:
        with tempfile.TemporaryDirectory(prefix="parlour-", dir="/tmp") as private:
            path.parent.mkdir(mode=0o700, exist_ok=True)
            path.unlink(missing_ok=True)
            # `parlour doctor` follows this link. Some file systems do not support links.
            with contextlib.suppress(OSError):
                path.symlink_to(Path(private, path.name))
            try:
                yield Path(private, path.name)
            finally:
                path.unlink(missing_ok=True)


def _start_redis(
    process_group: ProcessGroup, settings: Settings, socket: Path, lock: int
) -> Settings:
    folder = settings.data_dir / "redis"
    folder.mkdir(mode=0o700, exist_ok=True)
    server = embedded_redis.find_server()
    redis_repair.repair(server, folder)
    argv = embedded_redis.command_line(server, folder, socket, settings.redis)
    redis = process_group.start("redis", argv, pass_fds=[lock])
    settings = settings.model_copy(update={"redis_url": embedded_redis.url_of(socket)})
    for _ in Attempts(_START_TIMEOUT_S, pause_s=0.02):
        if redis.process.poll() is not None:
            break
        with contextlib.suppress(*LINK_ERRORS):
            asyncio.run(_forget_former_processes(settings))
            return settings
    raise SetupError(f"The embedded Redis did not start; {folder / 'redis.log'} says why.")


async def _forget_former_processes(settings: Settings) -> None:
    """Declare the gateways and workers of an earlier run gone, without waiting for their timeouts.

    They must all be dead, because we hold the lock on the data folder.
    """
    async with linked(settings) as link:
        gateways = await link.call("HKEYS", GATEWAYS)
        workers = [service_key(service, "workers") for service in Layout(settings).partitions]
        await link.pipeline(("EVALSHA", scripts.RETIRE, 0, *gateways), ("DEL", *workers))


def _start_services(
    process_group: ProcessGroup,
    settings: Settings,
    environment: dict[str, str],
    locks: tuple[int, ...],
) -> None:
    preload()
    may_fork = process_group.may_fork(locks)
    for name in reversed(SERVICES):  # The API goes first, because it takes longest to start.
        argv, shown_as = (*_PARLOUR, "run", name), ("parlour", "run", name)
        for _ in range(settings.game_workers if name == "game" else 1):
            if may_fork and process_title.can_show(shown_as):
                process_group.fork(
                    name, argv, environment, partial(run_forked, name, settings), shown_as
                )
            else:
                process_group.start(name, argv, environment)


async def _until_ready(process_group: ProcessGroup, settings: Settings) -> None:
    reader = Reader(settings)
    async for _ in Attempts(_START_TIMEOUT_S, pause_s=0.05):
        if dead := process_group.first_dead():
            if dead.process.returncode == 1:  # The service has already printed the cause.
                raise SystemExit(1)
            raise SetupError(f"The {dead.name} process ended while starting.")
        try:
            missing = await reader.missing()
        except LINK_ERRORS as error:
            missing = [f"redis ({str(error).rstrip('.') or 'no answer'})"]
        if not missing:
            await reader.close()
            return
    raise SetupError(f"These did not become ready: {', '.join(missing)}.")


def _start_demo(
    process_group: ProcessGroup, settings: Settings, environment: dict[str, str]
) -> None:
    from games.registry import GAMES

    for realm in settings.enabled_realms():
        for game in settings.games_of(realm):
            players = min(GAMES[game].seats[-1], 4)
            options = ("--count", str(players), "--think", "0.5", "--host", local_address(settings))
            process_group.start("demo", (*_PARLOUR, "bot", game, *options), environment)


def _shut_down(process_group: ProcessGroup, drain_s: float) -> None:
    """Stop the gateway first, so that the other services can record its aborted matches."""
    _handle_signals(signal.SIG_IGN)
    for child in process_group.children:
        if child.name == "demo":  # Frozen demo bots neither forfeit their matches nor print errors.
            child.process.send_signal(signal.SIGSTOP)
    if drain_s and any(child.name == "gateway" for child in process_group.children):
        with contextlib.suppress(OSError):  # The terminal may be gone.
            log.info(f"Waiting up to {drain_s:g} s for running matches.")
    process_group.stop(["gateway"], timeout_s=drain_s + 30)
    process_group.stop(["demo"], timeout_s=0)
    process_group.stop(SERVICES)

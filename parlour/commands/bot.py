"""This module has the command `parlour bot`."""

import contextlib
import sys
from typing import TYPE_CHECKING, Annotated

import typer

from parlour._options import ConfigFile
from shared.errors import SetupError

if TYPE_CHECKING:
    from bots.client import Bot, BotOptions
    from shared._bots.bot_token import BotToken
    from shared._settings.models import Settings


def bot(
    game: Annotated[str, typer.Argument(help="A game id, such as tictactoe or reversi.")],
    count: Annotated[int, typer.Option(min=1, max=10_000, help="How many bots.")] = 1,
    host: Annotated[
        str, typer.Option(help="The server. Default: bots.gateway_host, or 127.0.0.1.")
    ] = "",
    port: Annotated[
        int | None, typer.Option(min=1, max=65535, help="Default: from the settings.")
    ] = None,
    name: Annotated[str, typer.Option(help="Numbered if there are several.")] = "",
    matches: Annotated[int, typer.Option(min=0, help="Leave after this many; 0 plays on.")] = 0,
    think: Annotated[float, typer.Option(min=0, help="Seconds to pause before a move.")] = 0,
    wait: Annotated[bool, typer.Option("--wait", help="Only wait for a tournament.")] = False,
    dialect: Annotated[str, typer.Option(help="Where a protocol has several.")] = "",
    table: Annotated[str, typer.Option(help="The lobby or game to join.")] = "",
    profile: Annotated[str, typer.Option(help="The level: random, casual or strong.")] = "",
    password: Annotated[str, typer.Option(envvar="PARLOUR_BOT_PASSWORD")] = "",
    seed: Annotated[int | None, typer.Option(help="Makes the bots' choices repeatable.")] = None,
    config: ConfigFile = None,
) -> None:
    """Connect built-in players over the game's real protocol."""
    from bots.client import BotOptions
    from bots.registry import BOTS
    from parlour.checks.plugins import require_game
    from parlour.services import run_loop
    from shared._bots.bot_token import BotToken
    from shared._games.levels import level_named
    from shared._settings.loading import load_settings
    from shared.realms import REALM_OF_GAME

    game = require_game(game).id
    level = level_named(game, profile)
    settings, token = load_settings(config), BotToken()
    section = settings.realm(REALM_OF_GAME[game].name)
    ports = section.ports()
    # Inside a deployment these bots count as the server's own, because they end with its container.
    is_inside = bool(settings.bots.gateway_host and settings.redis_url and not host)
    if not host:
        host = settings.bots.gateway_host or "127.0.0.1"
        password = password or section.bot_needs().password
    # Use the dialect that is spoken on that port, or else the first one.
    if not dialect or "" in ports:
        dialect = min(ports, key=lambda variant: ports[variant] != port, default="")
    if port is None and dialect not in ports:
        raise SetupError(f"There is no port for dialect {dialect!r}; see {', '.join(ports)}.")
    options = [
        BotOptions(
            game,
            host,
            port or ports[dialect],
            name if name and count == 1 else f"{name or game + 'bot'}{index + 1}",
            matches=matches,
            think_s=think,
            wait=wait,
            dialect=dialect,
            table=table,
            profile=level,
            password=password,
            index=index,
            count=count,
            seed=seed,
            token=token,
        )
        for index in range(count)
    ]
    with contextlib.suppress(KeyboardInterrupt):
        if is_inside:
            run_loop(_fetch(token, settings))
        run_loop(_play(BOTS[game], options))


async def _fetch(token: "BotToken", settings: "Settings") -> None:
    from shared.streams.reader import Reader

    reader = Reader(settings)
    await token.refresh(reader)
    await reader.close()


async def _play(player: "Bot", options: "list[BotOptions]") -> None:
    """Run all bots. If one of them fails, the others still finish their matches."""
    import asyncio

    complaints: set[str] = set()

    async def play(one: "BotOptions") -> None:
        try:
            await player(one)
        except (ConnectionError, SetupError) as error:
            text = str(error) if isinstance(error, SetupError) else f"A bot has stopped: {error}."
            if text not in complaints:
                complaints.add(text)
                print(text, file=sys.stderr, flush=True)

    await asyncio.gather(*map(play, options))
    if complaints:
        raise typer.Exit(1)


def register(app: typer.Typer) -> None:
    app.command()(bot)

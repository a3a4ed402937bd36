"""This module writes the text that `parlour serve` prints when it is ready."""

from games.registry import GAMES
from shared._admin.admin_token import find_admin_token
from shared._network import relay
from shared._network.api_client import AdminClient
from shared._network.sockets import http_url, local_address
from shared._settings.models import Settings
from shared.errors import SetupError
from shared.realms import REALMS


def text(settings: Settings, *, demo: bool) -> str:
    address, http = local_address(settings), http_url(settings)
    lines = [f"Parlour is ready on {settings.host}. Data is in {settings.data_dir}.", ""]
    games: list[str] = []
    for name in settings.enabled_realms():
        realm = REALMS[name]
        games += settings.games_of(name)
        titles = ", ".join(GAMES[game].title for game in settings.games_of(name))
        for variant, port in settings.realm(name).ports().items():
            protocol = f"{realm.title} {variant}".strip()
            lines.append(f"  {port:>5}  {protocol}" + (f": {titles}" * (titles != realm.title)))
    lines += [f"  {settings.api.port:>5}  HTTP: {http}", ""]
    # A token that the operator chose is not printed. It may protect other things too, and this
    # output often ends up in logs.
    token = "the one in your settings" if settings.admin_token else find_admin_token(settings)
    lines += [f"Admin page:  {http}/admin", f"Admin token: {token}", ""]
    lines += _waiting_tournaments(http)
    if settings.play.enabled and relay.REALM in settings.enabled_realms():
        lines.append(f"Play: {http}/play")
    if "tictactoe" in games:
        lines += [
            f"Try:  nc {address} {settings.realm('hanze').port}",
            "      and type: login alice, then: subscribe Tic-tac-toe",
        ]
    if games:
        example = "tictactoe" if "tictactoe" in games else games[0]
        lines.append(f"      curl '{http}/api/highscores?game={example}'")
    if not demo:
        lines.append("For bots that play, add --demo (with make: make run ARGS=--demo).")
    return "\n".join([*lines, "Ctrl-C stops everything."])


def _title(game: str) -> str:
    return GAMES[game].title if game in GAMES else f"{game}, which is not installed"


def _waiting_tournaments(http: str) -> list[str]:
    """Return lines about unfinished tournaments, because they keep players from other matches."""
    try:
        listed = AdminClient(http).get("/api/tournaments")["tournaments"]
    except SetupError:
        return []
    lines = [
        f"Tournament {one['id']} ({_title(one['game'])}) is waiting for its players, in round "
        "{round} of {rounds}.".format_map(one["progress"])
        for one in listed
        if not one["ended_at"]
    ]
    advice = "Other matches may have to wait for it: see `parlour tournament status` and `cancel`."
    return [*lines, advice, ""] if lines else []

"""These helpers add teams, and ask for a name in the same way in each of the five protocols."""

import asyncio
import contextlib
from dataclasses import dataclass, replace

from bots.registry import BOTS
from tests.catan import dialogue as catan
from tests.hanze import dialogue as hanze
from tests.hexchess import dialogue as hexchess
from tests.okey import dialogue as okey
from tests.roborally import dialogue as roborally
from tests.support.tournaments import Admin, names_online
from tests.support.waiting import until

QUICK = {
    "hanze": hanze.EARLIER,
    "okey": okey.QUICK | {"line_gap_ms": 0, "move_limit": 12},
    "hexchess": {"move_limit": 9},
    "catan": {"max_turns": 6},
    "roborally": {"max_turns": 2},
}
GAME_AND_PLAYERS = {
    "hanze": ("tictactoe", 2),
    "okey": ("okey", 4),
    "hexchess": ("hexchess", 3),
    "catan": ("catan", 3),
    "roborally": ("roborally", 2),
}


@dataclass
class Team:
    name: str
    login: str
    token: str

    @property
    def key(self):
        return self.login.rpartition("_")[2]

    @property
    def wrong_login(self):
        return self.login[:-1] + ("a" if self.login[-1] != "a" else "b")

    def get(self, stack, path, **params):
        headers = {"Authorization": f"Bearer {self.token}"}
        answer = stack.http.get(f"/api/team{path}", params=params, headers=headers)
        return answer.raise_for_status().json()

    def lines(self, stack, **params):
        return self.get(stack, "/traffic", limit=5000, **params)["lines"]


def add_teams(stack, *names):
    answer = Admin(stack).do("/api/admin/teams", names=names)
    assert answer["active"]
    return [Team(**team) for team in answer["teams"]]


def connect(stack, realm):
    """Return a client whose next step is to ask for a name."""
    if realm == "okey":
        return stack.connect("okey", kind=okey.OkeyClient)
    if realm == "hexchess":
        return stack.connect("hexchess", kind=hexchess.Player)
    greet = {"hanze": hanze.greeted, "catan": catan.greeted, "roborally": roborally.introduced}
    return greet[realm](stack)


def ask_for_name(client, realm, name):
    """Return true if the server tells the client that it has this name."""
    match realm:
        case "hanze":
            return client.ask(f"login {name}") == "OK"
        case "okey":
            client.say("LOGI", name)
            while (heard := client.hear())[0] != "+LOGI":
                pass
            return heard[1] == name
        case "hexchess":
            return client.ask("Nam", name) == f"Your username is : {name}"
        case "catan":
            return client.request("Spieler", Name=name, Farbe="Rot") == "OK"
        case "roborally":
            return client.ask(f"REGISTER | {name}") == "REGISTRATION_SUCCESSFUL"


def logged_in(stack, realm, name):
    client = connect(stack, realm)
    assert ask_for_name(client, realm, name)
    return client


def say(client, realm, text):
    """Send the text as public chat, and as a line that the server refuses."""
    match realm:
        case "hanze":
            client.send(f'message "{text}"', f"subscribe {text}", text)
        case "okey":
            client.say("CATC", "b", text)
            client.say("JLOB", text)
        case "hexchess":
            client.say("Txt", text)
            client.say("Lob", text)
        case "catan":
            client.write("Chatnachricht senden", Nachricht=text)
            client.write(text)
        case "roborally":
            client.send(f"SEND_SERVER_MESSAGE | {text}", f"JOIN_GAME | {text}", text)


def leave(stack, realm, *clients):
    for client in clients:
        client.close()
    until(lambda: not names_online(stack, realm))


def reasons(stack, realm):
    refusals = stack.get("/api/refusals", realm=realm, limit=1000)["refusals"]
    return [refusal["reason"] for refusal in refusals]


def play_with_bots(stack, realm, *names):
    """Have built-in bots play one match. Return all that each of them has heard, by its name."""
    game, players = GAME_AND_PLAYERS[realm]
    options = stack.bot_options(game, players, matches=1)
    options[: len(names)] = [
        replace(bot, name=name) for bot, name in zip(options, names, strict=False)
    ]
    heard = {bot.name: bytearray() for bot in options}

    async def copy(reader, writer, kept):
        with contextlib.closing(writer), contextlib.suppress(OSError):
            while data := await reader.read(65_536):
                kept += data
                writer.write(data)

    async def play(bot):
        async def relay(from_bot, to_bot):
            from_server, to_server = await asyncio.open_connection(bot.host, bot.port)
            with contextlib.suppress(asyncio.CancelledError):
                await asyncio.gather(
                    copy(from_server, to_bot, heard[bot.name]),
                    copy(from_bot, to_server, bytearray()),
                )

        with contextlib.closing(await asyncio.start_server(relay, "127.0.0.1", 0)) as proxy:
            await BOTS[game](replace(bot, port=proxy.sockets[0].getsockname()[1]))

    async def play_all():
        async with asyncio.timeout(60):
            await asyncio.gather(*map(play, options))

    asyncio.run(play_all())
    return {name: data.decode() for name, data in heard.items()}

"""This module turns the lines of Hanze clients into commands."""

import re
from dataclasses import dataclass

from games.duel import Forfeit, Place
from games.messages import Message, Refusal, Refused
from games.registry import GAMES, find_game
from gateway.protocols.hanze.help import LOGOUT_ALIASES
from shared.realms import REALMS
from shared.realms.hanze import messages as hanze
from shared.realms.hanze.names import BREAKS_PARSERS, CONTROLS, is_valid

__all__ = ["BREAKS_PARSERS", "CONTROLS", "Help", "ListGames", "parse"]

_BLANKS = re.compile(r"[ \t]+")
_ARGUMENT = re.compile(r'"([^"]*)"|([^ \t]+)')
_PRIVATE_MESSAGE = re.compile(r'"([^"]*)"[ \t]+(.+)')
_NUMBER = re.compile(r"[+-]?[0-9]{1,18}")
_ALIASES = {"othello": "reversi"}
_MAX_TURN_SECONDS = 3600


@dataclass(frozen=True)
class ListGames:
    pass


@dataclass(frozen=True)
class Help:
    topic: str


def parse(
    line: str, games: tuple[str, ...] = REALMS["hanze"].games
) -> Message | ListGames | Help | None:
    word, rest, *_ = *_BLANKS.split(line.strip(" \t"), maxsplit=1), ""
    argument = _unquoted(rest)
    match word.lower():
        case "":
            return None
        case "move" if argument:
            return Place(_number(argument), argument)
        case "move":
            return _malformed("no_move", "move takes a move, as in: move 4")
        case "subscribe":
            return _subscribe(argument, games)
        case "login":
            return _login(argument)
        case "get":
            return _get(argument)
        case "challenge":
            return _challenge(rest, games)
        case "unsubscribe":
            return hanze.Unsubscribe()
        case "forfeit":
            return Forfeit()
        case "message" | "msg":
            return _message(rest)
        case "help":
            return Help(argument)
        case other if other == "logout" or other in LOGOUT_ALIASES:
            return hanze.Logout()
        case _:
            raise Refusal("unknown_command", "there is no such command; see: help", word)


def _unquoted(text: str) -> str:
    quoted = len(text) > 1 and text[0] == text[-1] == '"'
    return text[1:-1].strip(" \t") if quoted else text


def _number(text: str) -> int | None:
    return int(text) if _NUMBER.fullmatch(text) else None


def _malformed(code: str, reason: str, detail: str = "") -> hanze.Malformed:
    return hanze.Malformed(Refused(code, reason, detail))


def _login(name: str) -> hanze.Login:
    if not name:
        raise Refusal("no_name", "login takes a name, as in: login alice")
    return hanze.Login(name, is_valid(name))


def _get(what: str) -> Message | ListGames:
    match what.lower():
        case "gamelist":
            return ListGames()
        case "playerlist":
            return hanze.ListPlayers()
        case _:
            raise Refusal("unknown_get", "get takes gamelist or playerlist", what)


def _game(typed: str, games: tuple[str, ...]) -> str | None:
    rules = find_game(typed) or find_game(_ALIASES.get(typed.lower(), ""))
    return rules.id if rules and rules.id in games else None


def _subscribe(typed: str, games: tuple[str, ...]) -> Message:
    if game := _game(typed, games):
        return hanze.Subscribe(game)
    code = "unknown_game" if typed else "no_game"
    titles = " or ".join(GAMES[id_].title for id_ in games) or "a game, and none is offered"
    return _malformed(code, f"subscribe takes {titles}", typed)


def _challenge(rest: str, games: tuple[str, ...]) -> Message:
    arguments = [(quoted or bare).strip() for quoted, bare in _ARGUMENT.findall(rest)]
    code = "illegal_arguments"
    match arguments:
        case [word, number] if word.lower() == "accept" and _number(number) is not None:
            return hanze.Accept(int(number))
        case [_] if rest.lower() == "cancel":
            return hanze.CancelChallenge()
        case [word, *_] if word.lower() == "accept" and not rest.startswith('"'):
            pass
        case ["", _, *_] | [_, "", *_]:
            code = "empty_argument"
        case [player, game]:
            return hanze.Challenge(player, _game(game, games), game)
        case [player, game, seconds] if 1 <= (_number(seconds) or 0) <= _MAX_TURN_SECONDS:
            return hanze.Challenge(player, _game(game, games), game, int(seconds))
    reason = (
        f'expected: challenge "<player>" "<game>" [1 to {_MAX_TURN_SECONDS} seconds], '
        "or: challenge accept <number>"
    )
    return hanze.Malformed(Refused(code, reason), is_challenge=True)


def _message(rest: str) -> Message:
    if private := _PRIVATE_MESSAGE.fullmatch(rest):
        return hanze.Chat(_unquoted(private[2]), target=private[1])
    if text := _unquoted(rest):
        return hanze.Chat(text)
    return _malformed("illegal_arguments", 'message takes a text, as in: message "good game"')

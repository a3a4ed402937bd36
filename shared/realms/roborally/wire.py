"""This module writes RoboRally's events as lines of text, both for clients and for replays."""

from collections.abc import Iterable

from games.messages import Message
from games.roborally import messages as race
from games.roborally.cards import KIND_OF
from games.roborally.scenario import Scenario
from games.roborally.state import FULL_HEALTH
from shared.realms.roborally.messages import Notice, ReplayShown, ScenarioShown


def line(name: str, *fields: object) -> str:
    """Return a line with these fields. The first separator is there even if there are no fields."""
    return f"{name} | {' | '.join(map(str, fields))}"


def by_character_code(names: Iterable[str]) -> list[str]:
    """Sort the names as Java does, by their UTF-16 code units."""
    return sorted(names, key=lambda name: name.encode("utf-16-be"))


def lines_of(event: Message) -> list[str]:
    """Return the event's lines. An event of another protocol has none."""
    match event:
        case race.Effect(kind, player, detail):
            return [f"EFFECT_OCCURRED | {kind} | {player}" + (detail and f" | {detail}")]
        case race.Status():
            return [_status(event)]
        case race.CardPlayed(player, card):
            return [line("EXECUTING_PROGRAM_CARD", player, _spelled(card))]
        case race.NewPhase(number):
            return [line("NEW_PHASE", number)]
        case race.Chosen(player, choice, options):
            return [line("CHOSEN", player, choice, _list(options))]
        case race.Asked(choice, picks, options):
            return [line("CHOOSE", choice, picks, _list(options))]
        case race.OtherAsked(player, choice, picks, offered):
            shown = () if offered is None else (picks, _list(offered))
            return [line("CHOOSE", player, choice, *shown)]
        case Notice(name, fields):
            return [name if fields is None else line(name, *fields)]
    return _lines_of_rarer(event)


def _lines_of_rarer(event: Message) -> list[str]:
    match event:
        case race.NewTurn(number):
            return [line("NEW_TURN", number)]
        case race.Executing():
            return ["EXECUTING_PROGRAMS"]
        case race.TimedOut(player, choice):
            return [line("TIMEOUT", player, choice)]
        case race.Eliminated(player):
            return [line("PLAYER_DESTROYED", player)]
        case race.Arrived(player):
            return [line("PLAYER_ARRIVED", player)]
        case race.Left(player):
            return [line("PLAYER_LEFT", player)]
        case race.Over(ranking):
            return [line("GAME_OVER", *ranking)]
        case race.Started(game, players, scenario):
            return [
                line("GAME_STARTED", game),
                line("GAME_PLAYERS", *players),
                _scenario("GAME_STATUS", scenario),
                line("CARDS", _list(KIND_OF)),
            ]
        case ScenarioShown(scenario):
            return [_scenario("SCENARIO", scenario)]
        case ReplayShown(lines):
            return [line("REPLAY", " || ".join(lines))]
    return []


def _spelled(option: race.Option) -> str:
    if isinstance(option, bool):
        return "true" if option else "false"
    if isinstance(option, int):
        return f"({option}, {KIND_OF[option]})"
    return option if isinstance(option, str) else f"({option[0]}, {option[1]})"


def _list(options: Iterable[race.Option]) -> str:
    return " | ".join(map(_spelled, options))


def _status(robot: race.Status) -> str:
    x, y = robot.position or ("null", "null")
    return (
        f"ROBOT_STATUS | {robot.player} | {robot.lives} | {robot.health} | {FULL_HEALTH} | "
        f"{_spelled(robot.position is None)} | {robot.checkpoints} | {_spelled(robot.archive)} | "
        f"({x},{y}) | {robot.facing or 'null'} | {_spelled(robot.announced)} | "
        f"{_spelled(robot.powered_down)}"
    )


def _scenario(name: str, scenario: Scenario) -> str:
    size = (scenario.board.width, scenario.board.height)
    rating = (scenario.difficulty, scenario.length, scenario.min_players, scenario.max_players)
    credit = (scenario.author, scenario.description)
    return line(name, scenario.name, *size, *rating, *credit, *scenario.rows, "")

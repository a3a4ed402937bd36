"""This module explains the result of a drill (a test match) in words that a student can use."""

from dataclasses import dataclass
from typing import Any

from workbench._protocol_adapters import ProtocolAdapter
from workbench.contestant import Contestant
from workbench.drill import Drill
from workbench.faults import Fault, Kind
from workbench.wirelog import printable

_USUAL_CAUSES: dict[Kind, str] = {
    "absent": "",
    "crash": "It could not handle one of the last lines from the server.",
    "time_out": (
        "It missed its prompt, or a thread of it has died, or its move was never flushed. A prompt "
        "may come in one read with another message, or while the client waits for an answer."
    ),
    "illegal_move": (
        "Its picture of the game differs from the server's. Apply each move once, when the server "
        "reports it, and move only on your turn."
    ),
    "gave_up": "It believed that it had no move, so its picture of the game is probably wrong.",
}


@dataclass(frozen=True)
class Result:
    name: str
    about: str  # This says what the drill tests.
    passed: bool
    summary: str = ""
    cause: str = ""
    evidence: tuple[str, ...] = ()
    kind: Kind | None = None
    # A drill is skipped if its situation did not happen. Then it has tested nothing.
    skipped: bool = False
    seconds: float = 0

    @property
    def detail(self) -> str:
        cause = [f"Likely cause: {self.cause}"] if self.cause else []
        return "\n".join([self.summary or f"It {self.about}.", *cause, *self.evidence])


def failure(
    drill: Drill[Any],
    fault: Fault,
    advice: str,
    program: Contestant,
    protocol_adapter: ProtocolAdapter,
    when: str,
) -> Result:
    """Return the result of a failed drill. `when` says at which point the fault happened."""
    advice = "" if fault.kind == "time_out" and fault.cause else advice
    causes = [_clue(fault, program, protocol_adapter), fault.cause, advice]
    cause = " ".join(filter(None, causes)) or _USUAL_CAUSES[fault.kind]
    stream, output = program.output()
    evidence = _block("The last lines on the wire:", program.log.last_lines())
    if program.program:
        evidence += _block(f"Its {stream}:", output) or ["Its stderr is empty."]
    summary = f"{when.capitalize()}, i{str(fault)[1:]}" if when else str(fault)
    return Result(drill.name, drill.about, False, summary, cause, tuple(evidence), fault.kind)


def _clue(fault: Fault, program: Contestant, protocol_adapter: ProtocolAdapter) -> str:
    """Return what the last messages show about why the program is silent, or ""."""
    if fault.kind not in ("time_out", "absent") or not program.player_port.taps:
        return ""
    last_heard = program.player_port.taps[-1].last_heard
    if protocol_adapter.has_lines and last_heard and not last_heard.endswith((b"\n", b"\r")):
        return "Its last message has no line end, so the server is still waiting for the rest."
    if (
        (note := program.player_port.refusal)
        and note.line
        and (fault.kind != "absent" or not program.is_used)
    ):
        return f"The server refused `{printable(note.line)}`: {printable(note.reason)}."
    return ""


def _block(title: str, lines: list[str]) -> list[str]:
    return [title, *(f"  {line}" for line in lines)] if lines else []

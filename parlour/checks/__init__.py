"""`parlour doctor` runs these checks, and so does a starting server. No check changes anything."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from shared._monitoring.logs import log
from shared.errors import SetupError


@dataclass(frozen=True)
class Finding:
    # A server starts in spite of a problem, but not after a fatal finding.
    level: Literal["ok", "note", "problem", "fatal"]
    subject: str
    text: str  # This is one sentence, which also says what to do if something is wrong.

    @property
    def is_bad(self) -> bool:
        return self.level in ("problem", "fatal")

    def __str__(self) -> str:
        return f"{'PROBLEM' if self.is_bad else self.level:<8}{self.subject:<10}{self.text}"


def _warn_or_stop(findings: Iterable[Finding]) -> None:
    """Log each problem as a warning, and raise `SetupError` for a fatal finding."""
    for finding in findings:
        if finding.level == "fatal":
            raise SetupError(finding.text)
        if finding.level == "problem":
            log.warning(finding.text)

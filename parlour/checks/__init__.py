"""What `parlour doctor` looks at, and a server before it starts. No check changes anything."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from shared._monitoring.logs import log
from shared.errors import SetupError


@dataclass(frozen=True)
class Finding:
    level: Literal["ok", "note", "problem", "fatal"]  # a server starts in spite of a problem
    subject: str
    text: str  # one sentence, with the cure if one is needed

    @property
    def is_bad(self) -> bool:
        return self.level in ("problem", "fatal")

    def __str__(self) -> str:
        return f"{'PROBLEM' if self.is_bad else self.level:<8}{self.subject:<10}{self.text}"


def _warn_or_stop(findings: Iterable[Finding]) -> None:
    """At start-up."""
    for finding in findings:
        if finding.level == "fatal":
            raise SetupError(finding.text)
        if finding.level == "problem":
            log.warning(finding.text)

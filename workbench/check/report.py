"""This module writes the results of `parlour check` as text, as JSON and as JUnit XML."""

import json
import textwrap
from collections.abc import Sequence
from xml.etree import ElementTree

from workbench.check.explain import Result
from workbench.wirelog import printable

_INDENT = " " * 6


def as_text(result: Result, width: int) -> str:
    verdict = "skip" if result.skipped else "ok" if result.passed else "FAIL"
    lines = [f"{verdict:<5} {result.name:<20} {result.about}"]
    for prose in (result.summary, result.cause and f"Likely cause: {result.cause}"):
        lines += textwrap.wrap(prose, width, initial_indent=_INDENT, subsequent_indent=_INDENT)
    lines += [_INDENT + line for line in result.evidence]
    return "\n".join(lines) + ("" if result.passed else "\n")


def tally(results: Sequence[Result]) -> str:
    """Return the closing line, which says how many drills passed."""
    failed = [result.name for result in results if not result.passed]
    skipped = sum(result.skipped for result in results)
    text = f"{len(results) - len(failed) - skipped} of {len(results)} drills passed"
    text += f", and {skipped} could not be tested." if skipped else "."
    return text + (f" To repeat one alone, add --drill {failed[0]}." if failed else "")


def as_json(game: str, results: Sequence[Result]) -> str:
    drills = [
        {
            "name": result.name,
            "passed": result.passed,
            "detail": result.detail,
            "skipped": result.skipped,
        }
        for result in results
    ]
    return json.dumps({"game": game, "drills": drills}, indent=2)


def as_junit(game: str, results: Sequence[Result]) -> str:
    root = ElementTree.Element("testsuites")
    suite = ElementTree.SubElement(
        root,
        "testsuite",
        name=f"parlour check {game}",
        tests=str(len(results)),
        failures=str(sum(not result.passed for result in results)),
        errors="0",
        skipped=str(sum(result.skipped for result in results)),
        time=f"{sum(result.seconds for result in results):.3f}",
    )
    for result in results:
        case = ElementTree.SubElement(
            suite, "testcase", name=result.name, classname=game, time=f"{result.seconds:.3f}"
        )
        if result.skipped or not result.passed:
            tag = "skipped" if result.skipped else "failure"
            remark = ElementTree.SubElement(case, tag, message=printable(result.summary, None))
            remark.text = "\n".join(printable(line, None) for line in result.detail.split("\n"))
    ElementTree.indent(root)
    return '<?xml version="1.0" encoding="utf-8"?>\n' + ElementTree.tostring(root, "unicode")

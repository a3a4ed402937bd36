"""This module words the errors that pydantic finds in an admin's request as plain sentences.

A sentence starts with the field's name in backticks. The pages replace that name with the field's
label, and the command line replaces it with the option's name.
"""

from collections.abc import Mapping
from typing import Any

# The keys are pydantic's types of error. The placeholders are filled from the error's context.
_RULES = {
    "missing": "must be given",
    "extra_forbidden": "is not a field of this request",
    "greater_than": "must be greater than {gt}",
    "greater_than_equal": "must be at least {ge}",
    "less_than": "must be less than {lt}",
    "less_than_equal": "must be at most {le}",
    "finite_number": "must be a number",
    "string_too_short": "must not be empty",
    "string_too_long": "must have at most {max_length} characters",
    "string_unicode": "must be valid Unicode text",
    "too_short": "must not be empty",
    "too_long": "must have at most {max_length} entries",
    "literal_error": "must be {expected}",
}
# Any other type of error starts with the kind of value that was expected.
_KINDS = {
    "int": "a whole number",
    "float": "a number",
    "bool": "true or false",
    "string": "text",
    "list": "a list",
    "model": "a JSON object",
}
_RULES_OF_PATTERNS = {
    r"^\P{Cc}*$": "must be one line, without control characters",
    r"^\P{Cc}{0,100}$": "must be one line of at most 100 characters",
    r"^[A-Za-z0-9_]{0,20}$": "must have at most 20 characters: A to Z, a to z, 0 to 9 or _",
}


def sentence_for(error: Mapping[str, Any], field: str = "") -> str:
    """Return one error as a sentence. Without `field`, the error's own location is named."""
    if error["type"] == "json_invalid":
        return f"The body is not valid JSON ({error['ctx']['error']})."
    name, *inside = [field] if field else error["loc"][1:] or [""]
    subject = f"`{str(name)[:100]}`" if name else "The body"
    if inside and isinstance(inside[0], int):
        subject = f"Entry {inside[0] + 1} of {subject}"
    return f"{subject} {_rule(error)}."


def _rule(error: Mapping[str, Any]) -> str:
    kind, context = error["type"], error.get("ctx", {})
    if kind in _RULES:
        return _RULES[kind].format_map({name: _shown(value) for name, value in context.items()})
    if kind == "string_pattern_mismatch":
        return _RULES_OF_PATTERNS.get(context["pattern"], f"must match {context['pattern']}")
    if expected := _KINDS.get(kind.partition("_")[0]):
        return f"must be {expected}"
    # Our own validators write sentences such as "It must not be blank".
    message = str(error["msg"]).removeprefix("Value error, ").removesuffix(".")
    return message.removeprefix("It ") if message.startswith("It ") else f"is wrong: {message}"


def _shown(value: object) -> object:
    return int(value) if isinstance(value, float) and value.is_integer() else value

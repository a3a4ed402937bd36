"""This module names a character in the reason why a name is refused."""


def spelt_out(character: str) -> str:
    """Return the character in quotes, or its code such as U+0009 if it cannot be seen."""
    if character == " ":
        return "a space"
    return f"'{character}'" if character.isprintable() else f"U+{ord(character):04X}"

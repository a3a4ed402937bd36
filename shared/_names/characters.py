"""These functions describe a name's characters in the reason why the name is refused."""

from shared._names.name_keys import visible


def spelt_out(character: str) -> str:
    """Return the character in quotes, or its code such as U+0009 if it cannot be seen."""
    if character == " ":
        return "a space"
    return f"'{character}'" if character.isprintable() else f"U+{ord(character):04X}"


def invisibility_of(name: str) -> str | None:
    """Return the reason for a refusal if the name has characters, but none that can be seen."""
    if not name or visible(name):
        return None
    return f"this name has only invisible characters, such as U+{ord(name[0]):04X}"

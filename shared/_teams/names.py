"""These functions say which names a team can have, and which other names look like them."""

import re
import unicodedata

from games.registry import GAMES
from shared._games.levels import CASUAL, RANDOM, STRONG
from shared._names.name_keys import visible
from shared._teams.keys import KEY_LENGTH, SEPARATOR
from shared.realms import REALMS

_MAX_LOGIN_CHARACTERS = 30  # Okey has the shortest names of all protocols.
MAX_NAME_CHARACTERS = _MAX_LOGIN_CHARACTERS - len(SEPARATOR) - KEY_LENGTH
_PUNCTUATION = "_-."
_SIMILAR_IN_ASCII = str.maketrans("0i1|", "olll")


def fault_of_team_name(name: str) -> str | None:
    """Return why some protocol could not carry this name in a login, or None if all can."""
    if not 0 < len(name) <= MAX_NAME_CHARACTERS:
        return f"a team's name has 1 to {MAX_NAME_CHARACTERS} characters"
    is_plain = all(_is_letter_or_digit(each) or each in _PUNCTUATION for each in name)
    if not is_plain or visible(name) != name:
        return "a team's name has only letters, digits, `_`, `-` and `.`"
    if not name[0].isalnum():
        return "a team's name starts with a letter or a digit"
    for realm in REALMS.values():
        if name.casefold() in (reserved.casefold() for reserved in realm.reserved_names):
            return f"this word has a meaning in the {realm.title} protocol"
    # The admin's bots are named after their game, and the bots of /play after their level.
    stems = (*GAMES, RANDOM, CASUAL, STRONG)
    if any(re.fullmatch(rf"{re.escape(stem)}bot\d*", name.lower()) for stem in stems):
        return "the built-in bots use this name"
    return None


def _is_letter_or_digit(character: str) -> bool:
    # Java counts a character beyond U+FFFF as two, so it would make the login too long.
    return character.isalnum() and character <= "\uffff"


def appearance_of(name: str) -> str:
    """Return a text that is the same for names that a reader could mistake for each other.

    It ignores case, accents, spaces and punctuation. It also treats characters that look alike as
    one, such as `0` and `O`, or the Latin and the Cyrillic `a`.
    """
    text = visible(name)
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text)
        text = "".join(_as_ascii(each) for each in letters if not unicodedata.combining(each))
    text = text.casefold().translate(_SIMILAR_IN_ASCII)
    return "".join(filter(str.isalnum, text)).replace("rn", "m")


def _as_ascii(character: str) -> str:
    """Return the ASCII text that looks like this character, or else the character itself."""
    if character.isascii():
        return character
    # This table of Unicode's is large, so it is loaded only when a name needs it.
    from confusable_homoglyphs.confusables import confusables_data

    similar: list[str] = [each["c"] for each in confusables_data.get(character, ())]
    return next((text for text in similar if text.isascii()), character)

"""This module finds teams' keys in what clients send, so that the gateway can take them out."""

import re
from typing import NamedTuple

from shared._names.name_keys import MAX_COMPARED_CHARACTERS, visible
from shared._teams.directory import TeamDirectory
from shared._teams.keys import KEY_LENGTH, KEY_LIKE, SEPARATOR, hash_key
from shared._teams.names import MAX_NAME_CHARACTERS

HIDDEN_KEY = "***"
# Only so many words of a frame are compared with the real keys. Otherwise a client could try a
# thousand keys with one chat message, and see which of them disappears.
_MAX_WORDS_COMPARED = 4
# After so many words, every word that could be a key is taken out, which needs no search.
_MAX_WORDS_EXAMINED = 64
_NAME_AT_END = re.compile(rf"[\w.-]{{1,{MAX_NAME_CHARACTERS}}}\Z")


class Login(NamedTuple):
    name: str
    key: str  # This is empty if the client typed only the name.


class KeyFilter:
    def __init__(self, directory: TeamDirectory | None) -> None:
        """Make a filter. The directory is None as long as we do not know which teams there are."""
        self._directory = directory

    def split_login(self, wanted_name: str) -> Login | None:
        """Split the name that a client asks for. Return None if it is an ordinary guest's name.

        The login may be wrong. A mistyped key is almost the real key, so it must stay secret too.
        """
        text, directory = visible(wanted_name[:MAX_COMPARED_CHARACTERS]), self._directory
        if directory is not None:
            if team := directory.named(text):
                return Login(team.name, "")
            name, _, key = text.rpartition(SEPARATOR)
            if team := directory.named(name):
                return Login(team.name, key)
            # The key may be right although the name or the separator is not.
            if directory.with_key_hash(hash_key(key := text[-KEY_LENGTH:])):
                name = text[:-KEY_LENGTH].rstrip("_-. ")
                return Login(team.name if (team := directory.named(name)) else name, key)
        without_keys = self.replace_keys(text, "")
        return None if without_keys == text else Login(without_keys, text)

    def replace_keys(self, text: str, replacement: str) -> str:
        """Replace each key in the text. An empty replacement also removes the key's separator."""
        if len(text) < KEY_LENGTH or not KEY_LIKE.search(text):
            return text
        parts, done_to = [], 0
        for number, word in enumerate(KEY_LIKE.finditer(text)):
            before = text[max(done_to, word.start() - MAX_NAME_CHARACTERS - 1) : word.start()]
            if length := self._length_of_key(before, word[0], number):
                kept = text[done_to : word.end() - length]
                parts += [kept if replacement else kept.removesuffix(SEPARATOR), replacement]
                done_to = word.end()
        return "".join([*parts, text[done_to:]])

    def _length_of_key(self, before: str, word: str, number: int) -> int:
        """Return how many characters at the end of the word must be taken out."""
        directory = self._directory
        if directory is None:
            return len(word) if before.endswith(SEPARATOR) and len(word) == KEY_LENGTH else 0
        if number < _MAX_WORDS_COMPARED:
            # In HexChess, a frame's header and its text form one word.
            if directory.with_key_hash(hash_key(word[-KEY_LENGTH:])):
                return KEY_LENGTH
            if directory.with_key_hash(hash_key(word[:KEY_LENGTH])):
                return len(word)
        is_key = number >= _MAX_WORDS_EXAMINED or _follows_team_name(before, word, directory)
        return len(word) if is_key else 0


def _follows_team_name(before: str, word: str, directory: TeamDirectory) -> bool:
    if not (before.endswith(SEPARATOR) and (found := _NAME_AT_END.search(before[:-1]))):
        return False
    # A missing space can join the team's name to the word before it, so each ending is tried.
    names = [found[0][start:] for start in range(len(found[0]))]
    is_another_team = any(directory.named(f"{name}{SEPARATOR}{word}") for name in names)
    return not is_another_team and any(map(directory.named, names))

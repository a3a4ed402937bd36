"""This module reads the values inside one client message, and says what is wrong with them."""

from games.catan.goods import CARDS_PER_RESOURCE, Counts
from games.messages import Refusal
from shared.realms.catan.dialects import Dialect, Json, with_plain_keys
from shared.realms.catan.words import RESOURCES, T, Words, without_umlauts

_MAX_COUNT = CARDS_PER_RESOURCE * len(RESOURCES)
_MAX_ID = 2**31 - 1
_PLACES = {1: "a field", 2: "an edge (two adjacent fields)", 3: "a vertex (three adjacent fields)"}


class Fields:
    """This class reads and checks the fields of one message, and raises `Refusal` for a bad one.

    A missing key means the same as `null`. Keys that are never read are ignored.
    """

    def __init__(self, kind: str, body: Json, dialect: Dialect) -> None:
        self._kind = kind
        self._body = with_plain_keys(body)
        self._dialect = dialect

    def has(self, key: str) -> bool:
        return self._get(key) is not None

    def text(self, key: str, max_characters: int) -> str:
        value = self._get(key)
        if not isinstance(value, str) or len(value) > max_characters:
            raise self._wrong(key, f"a string of at most {max_characters} characters")
        return value

    def word(self, key: str, words: Words[T]) -> T:
        value = self._get(key)
        if not isinstance(value, str) or (english := words.read(value)) is None:
            raise self._wrong(key, f"one of {', '.join(words.values())}")
        return english

    def flag(self, key: str, default: bool) -> bool:
        value = self._get(key)
        if not isinstance(value, bool | None):
            raise self._wrong(key, "true or false")
        return default if value is None else value

    def id(self, key: str) -> int:
        value = self._get(key)
        if type(value) is not int or abs(value) > _MAX_ID:
            raise self._wrong(key, "an id, which is a whole number")
        return value

    def place(self, key: str, fields: int) -> str:
        """Read a place that is named by `fields` hexagons: a field, an edge or a vertex."""
        place = self._dialect.read_place(self._get(key))
        if place is None or len(place) != fields:
            raise self._wrong(key, f"{_PLACES[fields]} of the island")
        return place

    def resources(self, key: str) -> Counts:
        written = self._get(key)
        if not isinstance(written, dict):
            raise self._wrong(key, 'an object of counts, such as {"Holz":1}')
        counts = {}
        for resource, word in RESOURCES.items():
            count = written.get(word)
            if count is not None and (type(count) is not int or not 0 <= count <= _MAX_COUNT):
                raise self._wrong(word, f"a whole number from 0 to {_MAX_COUNT}")
            if count:
                counts[resource] = count
        return counts

    def _get(self, key: str) -> object:
        return self._body.get(without_umlauts(key))

    def _wrong(self, key: str, expected: str) -> Refusal:
        return Refusal("malformed", f'"{key}" in "{self._kind}" must be {expected}')

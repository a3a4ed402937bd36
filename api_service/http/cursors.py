"""This module splits lists into pages for the HTTP API.

A cursor is a text that says where a page ended. The next page starts there, even if the list has
changed in the meantime.
"""

import base64
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import Annotated, Any, TypeVar

import msgspec
from fastapi import Depends, HTTPException, Query

from api_service.context import Limit, Offset
from shared._storage.packing import Unpacker, pack

T = TypeVar("T")
Id = Annotated[int, msgspec.Meta(ge=0, le=2**63 - 1)]
Text = Annotated[str, msgspec.Meta(pattern=r"^[^\x00]*$")]
_Cursor = Annotated[
    str, Query(max_length=15_000, description="The `next_cursor` of the page before")
]
_unpack = Unpacker(tuple[str, msgspec.Raw])


@dataclass(frozen=True)
class Paging:
    limit: int = 50
    offset: int = 0
    cursor: str = ""

    def after(self, of_list: str, kind: type[T]) -> T | None:
        """Return the position that `cursor_at` put into the cursor, or None on a first page.

        `of_list` is the name of the list. A cursor from another list is refused.
        """
        if not self.cursor:
            return None
        try:
            name, position = _unpack(base64.urlsafe_b64decode(self.cursor + "=="))
            if name == of_list:
                return msgspec.msgpack.decode(position, type=kind)
        except (ValueError, msgspec.DecodeError, RecursionError):
            pass
        raise _invalid_cursor()

    def of_sorted(
        self, of_list: str, rows: Sequence[T], key: Callable[[T], Any], kind: Any
    ) -> tuple[list[T], str | None]:
        """Sort the rows by `key`, and return the requested page and the cursor of the next one."""
        after = self.after(of_list, kind)
        rest = [row for row in sorted(rows, key=key) if after is None or key(row) > after]
        page, has_more = self.cut(rest[self.offset :])
        return page, cursor_at(of_list, key(page[-1])) if has_more else None

    def cut(self, rows: Sequence[T]) -> tuple[list[T], bool]:
        """Return the first `limit` rows, and whether there are more.

        For this to work, the caller must fetch one row more than `limit`.
        """
        return list(rows[: self.limit]), len(rows) > self.limit


def cursor_at(of_list: str, position: object) -> str:
    return base64.urlsafe_b64encode(pack((of_list, position))).decode().rstrip("=")


@dataclass(frozen=True)
class Rest:
    """This is the part of a list of matches or tournaments that has not been shown yet.

    Such a list has the running items first, and then the finished ones. An item that ends changes
    its place in the list. So later pages are ordered by id alone, and hold the ids that are less
    than `below` and are not in `but`.
    """

    below: int
    but: frozenset[int]  # These ids were already shown while they were running.

    def __contains__(self, id_: int) -> bool:
        return id_ < self.below and id_ not in self.but

    @classmethod
    def read(cls, paging: Paging, of_list: str) -> "Rest | None":
        position = paging.after(of_list, tuple[Id, list[Id]])
        if position is None:
            return None
        below, gaps = position
        if sum(gaps) > below:
            raise _invalid_cursor()
        return cls(below, frozenset(accumulate(gaps)))

    @classmethod
    def after(cls, shown: Collection[int], unshown: Iterable[int]) -> "Rest | None":
        """Return what is left after the ids in `shown`, or None if nothing is left.

        `unshown` must include the newest running item and the newest finished item that are still
        to come.
        """
        newest = max(unshown, default=None)
        if newest is None:
            return None
        return cls(newest + 1, frozenset(id_ for id_ in shown if id_ < newest))

    def cursor(self, of_list: str) -> str:
        gaps = [later - earlier for earlier, later in pairwise([0, *sorted(self.but)])]
        return cursor_at(of_list, (self.below, gaps))


def _invalid_cursor() -> HTTPException:
    return HTTPException(422, "cursor: It is not a `next_cursor` of this list.")


async def _paging(limit: Limit = 50, offset: Offset = 0, cursor: _Cursor = "") -> Paging:
    if cursor and offset:
        raise HTTPException(422, "Give either `cursor` or `offset`, not both.")
    return Paging(limit, offset, cursor)


Page = Annotated[Paging, Depends(_paging)]

"""This module tracks the Okey tables that will expire: empty ones and abandoned games."""

from time import time

from lobby_service.realms.okey.records import OkeyTable
from shared.realms.okey.settings import OkeySettings


class Expiry:
    def __init__(self, settings: OkeySettings) -> None:
        self._settings = settings
        self._tables: dict[str, OkeyTable] = {}

    def __bool__(self) -> bool:
        return bool(self._tables)

    def restart(self, table: OkeyTable) -> None:
        """Set the table's expiry time again.

        Call this after every change to a table's seats or game. The caller must save the table.
        """
        is_empty, is_stuck = not any(table.seats), not all(table.seats) and not table.has_clock
        if table.match and (is_empty or is_stuck):
            table.expires_at = time() + self._settings.abandoned_game_seconds
        elif is_empty:
            table.expires_at = time() + self._settings.empty_lobby_seconds
        else:
            table.expires_at = None
        self.track(table)

    def track(self, table: OkeyTable) -> None:
        if table.expires_at is None:
            self._tables.pop(table.name, None)
        else:
            self._tables[table.name] = table

    def take_due(self) -> list[OkeyTable]:
        """Return the tables that expire now, and stop tracking them.

        If there are too many empty tables, the oldest expire early. Empty tables that still have a
        game are the last to be chosen for that.
        """
        now, tables = time(), self._tables.values()
        due = {table.name: table for table in tables if (table.expires_at or 0) <= now}
        empty = [table for table in tables if not any(table.seats) and table.name not in due]
        if (surplus := len(empty) - self._settings.max_empty_lobbies) > 0:
            empty.sort(key=lambda table: (bool(table.match), table.expires_at))
            due |= {table.name: table for table in empty[:surplus]}
        for table in due.values():
            table.expires_at = None
            self.track(table)
        return list(due.values())

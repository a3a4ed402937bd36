"""This module combines a realm's configured settings with the admin's changes at run time."""

from typing import Generic, TypeVar

from shared._admin import admin_requests
from shared._messages.common import SwitchChat
from shared._plugins.realm import RealmSettings
from shared.streams.layout import stream
from shared.streams.partition import Partition

S = TypeVar("S", bound=RealmSettings)


class LiveSettings(Generic[S]):
    def __init__(self, partition: Partition, kind: type[S]) -> None:
        self._partition = partition
        self._configured = partition.context.settings.section(kind)
        self._adjusted = partition.collection("adjusted", str, admin_requests.Adjusted)

    def current(self) -> S:
        update = admin_requests.as_fields(self._configured, self._adjusted.get("settings", {}))
        return self._configured.model_copy(update=update)

    def adjust(self, changes: admin_requests.Adjusted) -> None:
        """Store the admin's changes. A value of None brings back the configured value."""
        merged = self._adjusted.get("settings", {}) | changes
        self._adjusted.put("settings", {k: v for k, v in merged.items() if v is not None})
        if "chat" in changes:
            enabled = None if changes["chat"] is None else bool(changes["chat"])
            chat = stream("chat", self._partition.context.name)
            self._partition.outbox.post(chat, SwitchChat(enabled))

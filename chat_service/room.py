"""This module handles the chat of one realm, that is, of all clients of one protocol."""

from time import monotonic, time

from chat_service._rate_limits import RateLimits
from shared._admin.admin_requests import EraseName
from shared._messages.common import ChatSent, Command, Message, Refused, Say, SwitchChat
from shared._names.mentions import Mentions
from shared._storage.lobby_records import ChatLine
from shared.streams.partition import Partition, PartitionContext

_KEPT_CHARACTERS = 1000
# Redis carries one copy of a message for each listener. So the volume of a message is its length
# times the number of listeners.
# A message with a larger volume counts as several messages against the rate limit.
_VOLUME_PER_MESSAGE = 65_536
_MAX_VOLUME = 64 * _VOLUME_PER_MESSAGE


class Room(Partition):
    """A room checks and delivers one realm's chat messages, and stores the recent public ones."""

    def __init__(self, context: PartitionContext) -> None:
        super().__init__(context)
        self._settings = context.settings.chat
        self._history = self.collection("history", int, ChatLine)
        self._switches = self.collection("switches", str, bool)
        self._rate_limits = RateLimits(self._settings.per_second, self._settings.burst)

    def handle(self, command: Command[Message]) -> None:
        match command.body:
            case Say() as say:
                self._say(command.conn, say)
            case SwitchChat(bool(enabled)):
                self._switches.put("enabled", enabled)
            case SwitchChat(None) if "enabled" in self._switches:
                self._switches.remove("enabled")
            case EraseName(player=name):
                self._erase(name)

    def _erase(self, name: str) -> None:
        mentions = Mentions(name)
        for number, line in list(self._history.items()):
            if line.sender == name or line.sender in mentions or line.text in mentions:
                self._history.remove(number)

    def _say(self, speaker: int, say: Say) -> None:
        volume = len(say.said.text) * len(say.audience)
        if not self._switches.get("enabled", self._settings.enabled):
            self.outbox.tell(speaker, Refused("chat_disabled", "chat is switched off"))
        elif volume > _MAX_VOLUME:
            listeners = len(say.audience)
            reason = f"to {listeners} listeners, the limit is {_MAX_VOLUME // listeners} characters"
            self.outbox.tell(speaker, Refused("too_long", reason))
        elif not self._rate_limits.take(speaker, monotonic(), max(1, volume / _VOLUME_PER_MESSAGE)):
            reason = f"at most {self._settings.per_second:g} chat messages a second are passed on"
            self.outbox.tell(speaker, Refused("chat_too_fast", reason))
        else:
            self.outbox.tell_all(say.audience, say.said)
            self.outbox.tell(speaker, ChatSent(say.said))
            if say.said.scope == "all":
                self._remember(say.said.sender, say.said.text)

    def _remember(self, sender: str, text: str) -> None:
        line = ChatLine(int(time() * 1000), sender[:_KEPT_CHARACTERS], text[:_KEPT_CHARACTERS])
        self._history.put(max(self._history, default=0) + 1, line)
        while len(self._history) > self._settings.history:
            self._history.remove(min(self._history))

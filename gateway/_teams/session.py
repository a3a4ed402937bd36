"""This module holds the state of a connection whose client has typed a team's key."""

import re
from time import time
from typing import Literal

from gateway._teams.key_filter import HIDDEN_KEY
from gateway._teams.traffic_writer import TrafficWriter
from gateway.codec import Codec
from gateway.renderer import Renderer
from shared._messages.common import Event
from shared._messages.teams import PlaysAsTeam
from shared._names.name_keys import visible
from shared._teams.keys import KEY_LENGTH, SEPARATOR
from shared._teams.traffic import TrafficLine

_MAX_LINE_CHARACTERS = 8000
_MAX_HELD_LINES = 200
_MAX_KEYS = 4


class TeamSession:
    """A session shows the client its own name as it typed it, and records the team's traffic."""

    def __init__(
        self, realm: str, codec: Codec, renderer: Renderer, conn: int, traffic: TrafficWriter
    ) -> None:
        self.team = ""
        """This is the team's plain name. It is empty until the lobby has accepted the login."""
        self.is_delayed = False
        """This is true while a wrong key waits for its refusal."""
        self._realm = realm
        self._codec = codec
        self._renderer = renderer
        self._connection = conn & 0xFFFFFFFF
        self._traffic = traffic
        self._login = ""
        self._proposed_login = ""
        self._keys: list[str] = []
        self._key_pattern: re.Pattern[str] | None = None
        self._current_line: TrafficLine | None = None
        # Lines are held back while a command runs, because its line may still get a reason.
        self._held_lines: list[TrafficLine] = []

    def propose(self, login: str, key: str, *, is_wrong: bool) -> None:
        """Remember what the client has typed. It is used if the lobby accepts it."""
        self._proposed_login = login
        if is_wrong and not _may_be_mistyped_key(key):
            return
        # A key that was copied from a PDF file can have a ligature or an invisible character in it.
        typed_key = login.rpartition(SEPARATOR)[2].strip()[: 3 * KEY_LENGTH]
        spellings = [typed_key, key] if visible(typed_key) == key else [key]
        self._keys = list(dict.fromkeys([*spellings, *self._keys]))[:_MAX_KEYS]
        keys = "|".join(map(re.escape, self._keys))
        self._key_pattern = re.compile(f"({SEPARATOR}?)(?:{keys})", re.IGNORECASE)

    def replace_own_keys(self, text: str, replacement: str) -> str:
        """Replace the keys that this client has typed, also in the middle of a word."""
        if self._key_pattern is None:
            return text
        return self._key_pattern.sub(lambda found: replacement and found[1] + replacement, text)

    def on_event(self, event: Event, data: bytes, match: int) -> bytes:
        """Record an event that renders as `data`, and return the bytes for this client.

        In those bytes, the client's login stands in place of the team's name.
        """
        if isinstance(event, PlaysAsTeam):
            if self.team:
                self.finish_command()
            self.team, self._login = event.name, self._proposed_login
            return b""
        if self.team and self.team.encode() in data:
            renamed = self._codec.rename_in(event, self.team, self._login)
            data = self._renderer.render(renamed)
        self._record_output(data, match)
        return data

    # The following methods record the traffic.

    def record_frame(self, frame_without_keys: str, match: int) -> None:
        self.finish_command()
        frame = self._codec.without_passwords(frame_without_keys)
        self._current_line = self._hold(match, "client", frame)

    def record_login(self, frame_without_keys: str, match: int) -> None:
        """Record a frame with a login, in place of what `record_frame` may have made of it."""
        self._held_lines = [line for line in self._held_lines if line is not self._current_line]
        self.record_frame(frame_without_keys, match)

    def finish_frame(self, answer: bytes | None, match: int) -> None:
        """Record what the gateway itself has answered. None means that it ignored the frame."""
        # A client can ping every second all day, which would push its matches out of the traffic.
        if answer is None or (answer and answer == self._codec._ping_answer):
            self._held_lines.clear()
        else:
            self._record_output(answer, match)
        self.finish_command()

    def _record_output(self, data: bytes, match: int) -> None:
        text = self.replace_own_keys(data.decode(errors="replace"), HIDDEN_KEY)
        for line in self._codec.split_output(text):
            self._hold(match, "server", line)
        if self._current_line is None or len(self._held_lines) > _MAX_HELD_LINES:
            self.finish_command()

    def record_refusal(self, reason: str, match: int, *, is_of_current_line: bool) -> None:
        if is_of_current_line and self._current_line:
            self._current_line.reason = reason
        else:
            self._hold(match, "note", reason)

    def record_end(self, match: int) -> None:
        self._hold(match, "note", "The connection has closed.")
        self.finish_command()

    def finish_command(self) -> None:
        lines, self._held_lines, self._current_line = self._held_lines, [], None
        if self.team:
            self._traffic.add(self.team, lines)

    def _hold(
        self, match: int, sender: Literal["client", "server", "note"], text: str
    ) -> TrafficLine:
        at_ms, text = int(time() * 1000), text[:_MAX_LINE_CHARACTERS]
        line = TrafficLine(at_ms, self._realm, self._connection, match, sender, text)
        self._held_lines.append(line)
        return line


def _may_be_mistyped_key(text: str) -> bool:
    """Return false for a text that is no secret, and could be a word of an ordinary command."""
    return abs(len(text) - KEY_LENGTH) <= 2 and any(map(str.isdigit, text))

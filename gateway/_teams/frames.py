"""This module parses a client's frames on a server that has teams, and takes all keys out."""

import contextlib
from typing import NamedTuple

from gateway._teams.key_filter import HIDDEN_KEY, KeyFilter
from gateway._teams.session import TeamSession
from gateway.codec import Codec
from shared._messages.common import Message
from shared._messages.teams import TeamLogin
from shared._storage.packing import encode
from shared._teams.keys import SEPARATOR, hash_key


class LoginAttempt(NamedTuple):
    typed_name: str
    key: str
    message: TeamLogin  # This goes to the lobby in place of the client's command.

    def hide_key_in(self, frame: str) -> str:
        """Hide what stands in the key's place, even if it is too wrong to look like a key."""
        return frame.replace(SEPARATOR + self.key, SEPARATOR + HIDDEN_KEY) if self.key else frame


def replace_keys(
    frame: str, replacement: str, key_filter: KeyFilter | None, session: TeamSession | None
) -> str:
    if session:
        frame = session.replace_own_keys(frame, replacement)
    return key_filter.replace_keys(frame, replacement) if key_filter else frame


def parse_quietly(frame: str, codec: Codec) -> Message | None:
    """Parse a frame that may hold a key. An error is dropped, because it could quote the key."""
    with contextlib.suppress(Exception):
        if isinstance(command := codec.parse(frame), Message):
            return command
    return None


def login_attempt_in(
    command: object, codec: Codec, key_filter: KeyFilter | None
) -> LoginAttempt | None:
    """Return None unless the command asks for a team's name, or for a name with a key in it."""
    if key_filter is None or not isinstance(command, Message):
        return None
    typed_name = codec.name_wanted_by(command)
    if typed_name is None or (login := key_filter.split_login(typed_name)) is None:
        return None
    without_key = encode(codec.with_name(command, login.name))
    message = TeamLogin(without_key, login.name, login.key and hash_key(login.key))
    return LoginAttempt(typed_name, login.key, message)

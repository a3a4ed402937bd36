"""This module is the part of a connection that handles frames on a server with teams."""

import asyncio
from abc import abstractmethod

from gateway._client_socket import ClientSocket
from gateway._teams.frames import LoginAttempt, login_attempt_in, parse_quietly, replace_keys
from gateway._teams.key_filter import HIDDEN_KEY
from gateway._teams.session import TeamSession
from gateway.port import Port, _GatewayInterface
from shared._messages.common import Message
from shared._messages.teams import OwnBotLogin
from shared._storage.packing import encode


class TeamConnection(ClientSocket):
    """This base class of `Connection` takes teams' keys out of frames, and sends their logins.

    `Connection` sets the attributes below and explains them.
    """

    __slots__ = ("_address", "_busy", "_frame", "_gateway", "_port", "_team", "id", "match")
    id: int
    match: int
    _address: str
    _busy: bool
    _frame: str
    _gateway: _GatewayInterface
    _port: Port
    _team: TeamSession | None

    @abstractmethod
    def _send(self, body: Message) -> None: ...

    @abstractmethod
    def _answer_clock_check(self, elapsed_s: float | None = None) -> None: ...

    @abstractmethod
    def _is_our_own_bot(self) -> bool: ...

    def _parse_with_teams(self, frame: str) -> Message | bytes | None:
        """Parse a frame so that no key is left in the command, or in the frame that is reported."""
        teams, codec = self._gateway._teams, self._port.codec
        without_keys = replace_keys(frame, "", teams.key_filter, self._team)
        if without_keys != frame:
            self._frame = replace_keys(frame, HIDDEN_KEY, teams.key_filter, self._team)
            if attempt := login_attempt_in(parse_quietly(frame, codec), codec, teams.key_filter):
                return self._log_in(attempt, frame)
        if self._team is not None:
            self._team.record_frame(self._frame, self.match)
        parsed = codec.parse(without_keys)
        if attempt := login_attempt_in(parsed, codec, teams.key_filter):
            return self._log_in(attempt, frame)
        if not (teams.are_guests_refused and isinstance(parsed, Message)):
            return parsed
        is_own_bot = codec.name_wanted_by(parsed) is not None and self._is_our_own_bot()
        return OwnBotLogin(encode(parsed)) if is_own_bot else parsed

    def _log_in(self, attempt: LoginAttempt, frame: str) -> Message | None:
        """Return the message for the lobby, or send it after a delay if the key is wrong."""
        teams, message = self._gateway._teams, attempt.message
        if not attempt.key:
            return message
        port = self._port
        team = self._team or TeamSession(
            port.realm, port.codec, port.renderer, self.id, teams.traffic
        )
        self._team = team
        is_wrong = teams.directory.with_key_hash(message.key_hash) is None
        team.propose(attempt.typed_name, attempt.key, is_wrong=is_wrong)
        self._frame = replace_keys(attempt.hide_key_in(frame), HIDDEN_KEY, teams.key_filter, team)
        team.record_login(self._frame, self.match)
        if not (is_wrong and (delay_s := teams.wrong_keys.delay_after_wrong_key(self._address))):
            return message

        def send() -> None:
            team.is_delayed = False
            self._send(message)

        # The delay is the client's own fault, so its match's clock must not wait for it.
        self._busy = team.is_delayed = True
        self._answer_clock_check()
        asyncio.get_running_loop().call_later(delay_s, send)
        return None

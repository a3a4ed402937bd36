"""This module knows which names belong to teams, and which visitors have proved to be a team."""

import contextlib
from collections.abc import Iterator

from shared._messages.teams import OwnBotLogin, PlaysAsTeam, SetTeams, Team, TeamLogin
from shared._storage.lobby_records import Visitor
from shared._teams.directory import TeamDirectory
from shared.streams.partition import Partition

GUESTS_REFUSED = "only teams may play on this server; use your team's login as your name"
_WRONG_KEY = "this is not a team's login; check the name and the key, or ask your teacher"
_ALL = "all"


class LobbyTeams:
    def __init__(self, partition: Partition) -> None:
        self.directory = TeamDirectory()
        self.current_login: TeamLogin | OwnBotLogin | None = None
        """This is set while the lobby handles the command that came inside this message."""
        self._outbox = partition.outbox
        self._refuses_guests = partition.context.settings.teams.guests == "refused"
        self._stored = partition.collection("teams", str, list[Team])
        self._logins = partition.collection("team_logins", int, Team)  # The key is a connection.

    def restore(self) -> None:
        self.directory = TeamDirectory(self._stored.get(_ALL, ()))

    def replace(self, message: SetTeams) -> None:
        self._stored.put(_ALL, message.teams)
        self.restore()

    @property
    def are_guests_refused(self) -> bool:
        return self._refuses_guests and bool(self.directory)

    def team_of(self, visitor: Visitor) -> Team | None:
        return self._logins.get(visitor.conn)

    def is_reserved(self, name: str) -> bool:
        """Return true if the name is a team's, or looks like a team's."""
        return self.directory.resembling(name) is not None

    @contextlib.contextmanager
    def handling(self, login: TeamLogin | OwnBotLogin) -> Iterator[None]:
        self.current_login = login
        try:
            yield
        finally:
            self.current_login = None

    def proved_team(self) -> Team | None:
        """Return the team whose right login the current command has, if it has one."""
        if not isinstance(login := self.current_login, TeamLogin):
            return None
        team = self.directory.with_key_hash(login.key_hash)
        return team if team and team.name == login.name else None

    def reason_to_refuse(self, name: str) -> str | None:
        """Return why the current command may not have this name, or None if it may."""
        login = self.current_login
        if isinstance(login, TeamLogin):
            if self.proved_team():
                return None
            return _WRONG_KEY if login.key_hash else _belongs_to(login.name)
        if team := self.directory.resembling(name):
            return _belongs_to(team.name)
        if self.are_guests_refused and not isinstance(login, OwnBotLogin):
            return GUESTS_REFUSED
        return None

    def reason_to_disconnect(self, visitor: Visitor) -> str | None:
        """Return why the visitor may not keep its name after the teams have changed, or None."""
        if team := self.team_of(visitor):
            is_valid = self.directory.with_key_hash(team.key_hash) == team
            return None if is_valid else "the teacher has reset or removed this team's login"
        if visitor.name and (owner := self.directory.resembling(visitor.name)):
            return _belongs_to(owner.name)
        return None

    def log_in(self, visitor: Visitor, team: Team) -> None:
        self._logins.put(visitor.conn, team)
        self._outbox.tell(visitor.conn, PlaysAsTeam(team.name))

    def log_out(self, visitor: Visitor) -> None:
        """Note that the visitor, who may have been a team, has taken a guest's name."""
        if visitor.conn in self._logins:
            self.forget(visitor)
            self._outbox.tell(visitor.conn, PlaysAsTeam(""))

    def forget(self, visitor: Visitor) -> None:
        if visitor.conn in self._logins:
            self._logins.remove(visitor.conn)


def _belongs_to(team: str) -> str:
    return f"this name is reserved for the team {team}; to play as that team, type its whole login"

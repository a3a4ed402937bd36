"""The HexChess lobby handles names, chat, lists and numbered tables.

A table's game starts when three players are seated. The protocol calls a table a "lobby". A table
is stored only while somebody sits or plays at it.
"""

from collections.abc import Iterable
from operator import attrgetter

from games.hexchess import RULES
from games.hexchess.rules import HexChessOptions
from games.messages import Action, Refusal
from lobby_service._teams import GUESTS_REFUSED
from lobby_service.capacity import Capacity
from lobby_service.managed import ManagedLobby, label_of, with_limits
from lobby_service.realms.hexchess import names
from lobby_service.tables import Table, Tables
from shared._messages.common import MatchEnded, Message, Said
from shared._storage.lobby_records import Visitor
from shared.realms.hexchess import messages as hexchess
from shared.realms.hexchess.settings import HexChessSettings
from shared.streams.partition import PartitionContext
from shared.tournaments.records import Pairing, Terms, Tournament

_SEATS = RULES.seats[-1]
_ALONE_AT_TABLE_EVENTS = (hexchess.Headcount(1), hexchess.YourSeat(0))
_NEUTRAL_NAME = "player"
_TOURNAMENT_MOVE_LIMIT = 600


class Player(Visitor):
    """This is the HexChess lobby's record of a connection.

    A "board" is the window in which the client shows a game.
    """

    listed_as: int = 0  # This is the number of names that were given out before this player's name.
    # This is true if the player has played since it last gave its name or joined a table.
    has_played: bool = False
    # This is the table that the player asked for while a tournament keeps it from joining.
    waits_in: int | None = None
    # This is true while the client's board shows a tournament's game and can show the next one.
    board_is_open: bool = False
    last_winner: int | None = None  # This is the seat that won the last game on that board.

    @property
    def called(self) -> str:
        """Return the player's name, or the number of its connection if it has no name."""
        return self.name or str(self.ordinal)


class HexChessLobby(ManagedLobby[Player, HexChessSettings]):
    visitor_type = Player
    settings_type = HexChessSettings

    def __init__(self, context: PartitionContext, capacity: Capacity) -> None:
        super().__init__(context, capacity)
        self.tables = Tables(self, Table, self.visitors)

    def on_command(self, player: Player, command: Message) -> None:
        match command:
            case hexchess.TakeName(name):
                if not self.must_wait_for(name, player, command):
                    self._take_name(player, name)
            case hexchess.Chat():
                self._chat(player, command)
            case hexchess.JoinLobby(number):
                self._join(player, number)
            case hexchess.LeaveLobby():
                self._leave(player)
            case hexchess.ListPlayers():
                listed = sorted(self.visitors.named(), key=attrgetter("listed_as"))
                self.tell(player, hexchess.PlayerList([other.name for other in listed]))
            case hexchess.ListLobbies():
                self.tell(player, hexchess.LobbyList([self._names_at(t) for t in self._lobbies()]))
            case hexchess.ListStatus():
                self.tell(player, hexchess.StatusList([bool(t.match) for t in self._lobbies()]))
            case hexchess.ListHighscores():
                self.ask(command)
            case hexchess.Quit():
                self.dismiss(player)

    def on_action_without_match(self, player: Player, action: Action) -> None:
        if player.table is None:
            raise Refusal("not_seated", "you are in no lobby; your game may just have ended")
        raise Refusal("wrong_syntax", "the game starts when three players are in the lobby")

    def on_depart(self, player: Player) -> None:
        self._vacate_seat(player)

    def on_match_end(self, ended: MatchEnded, players: list[Player]) -> None:
        for table in self.tables.all():
            if table.match == ended.match:
                self.tables.remove(table)
        if ended.tournament:
            self._report_round(ended, players)

    def on_tick(self, now: float) -> None:
        self._close_boards(self.visitors.all())

    # The following methods handle names and chat.

    def _take_name(self, player: Player, name: str) -> None:
        if objection := names.objection_to(name):
            raise Refusal("name_refused", objection, self._suggest_name(_NEUTRAL_NAME))
        if self.visitors.find(name) not in (None, player):
            raise Refusal("name_refused", f"somebody is called {name}", self._suggest_name(name))
        player.listed_as, player.has_played = self.count("names"), False
        self.tell(player, hexchess.Named(name))
        self.rename(player, name)

    def name_refusal(self, name: str, reason: str) -> Refusal:
        return Refusal("name_refused", reason, self._suggest_name(_NEUTRAL_NAME))

    def _suggest_name(self, stem: str) -> str:
        while True:
            name = f"{stem}{self.count('suggestions')}"
            if names.objection_to(name):
                stem = _NEUTRAL_NAME
            elif self.visitors.find(name) is None and not self._teams.is_reserved(name):
                return name

    def _chat(self, player: Player, chat: hexchess.Chat) -> None:
        for name, rest in names.addressees(chat.text) if chat.may_whisper else ():
            if target := self.visitors.find(name):
                self.say(Said("private", player.called, rest, name), [target])
                return
        others = [other for other in self.visitors.all() if other is not player]
        # The protocol sends a whisper (a private message) to everyone if its addressee is not
        # found. The scope "table" keeps such a message off the web page.
        is_undelivered_whisper = chat.text.lstrip().startswith("@")
        self.say(
            Said("table" if is_undelivered_whisper else "all", player.called, chat.text), others
        )

    # The following methods handle tables.

    def lobby(self, number: int) -> Table:
        """Return the table with this number, or a new empty one that is not stored yet."""
        return self.tables.get(str(number)) or Table(str(number), number, [])

    def seat(self, player: Player, table: Table) -> None:
        """Seat a player. The player must not be seated yet, and the table must have a free seat."""
        seat = self.tables.sit(self.tables.add(table), player)
        # The client opens a waiting room for every `Joined`, so it must not get a second one.
        if player.waits_in != table.ordinal:
            self.tell(player, hexchess.Joined(table.name))
        player.waits_in = None
        self.tell_all(self.tables.seated(table), hexchess.Headcount(len(table.seats)))
        self.tell(player, hexchess.YourSeat(seat))

    def start(
        self, table: Table, options: HexChessOptions, label: str = "", tournament: int = 0
    ) -> int:
        players = self.tables.seated(table)
        for player in players:
            player.has_played, player.waits_in = True, None
        table.match = self.start_match(
            RULES.id,
            players,
            options,
            names=[player.called for player in players],
            label=label or f"Lobby {table.name}",
            tournament=tournament,
        )
        self.tables.save(table)
        return table.match

    def match_options(self) -> HexChessOptions:
        settings = self.settings
        return HexChessOptions(settings.turn_seconds or None, settings.move_limit or None)

    def _join(self, player: Player, number: int) -> None:
        if not player.name and self._teams.are_guests_refused:
            raise Refusal("wrong_input", GUESTS_REFUSED)
        if player.table is not None:
            raise Refusal("wrong_input", f"leave lobby {player.table} first")
        if number >= self.settings.lobbies:
            raise Refusal("no_such_lobby", f"the lobbies are 0 to {self.settings.lobbies - 1}")
        if not self.gate.admit([player], starts=False):
            self._let_wait(player, number)
            self.tell(player, hexchess.Joined(str(number)), *_ALONE_AT_TABLE_EVENTS)
            return
        table = self.lobby(number)
        if table.match:
            raise Refusal("lobby_full", f"a game is running in lobby {number}")
        for entrant in self.tables.seated(table):
            if not self.gate.admit([entrant], starts=False):
                self._vacate_seat(entrant)
                self._let_wait(entrant, number)
        fills_it = len(table.seats) == _SEATS - 1
        if fills_it:
            self.gate.require()
        player.has_played = False
        self.seat(player, table)
        if fills_it:
            self.start(table, self.match_options())

    def _leave(self, player: Player) -> None:
        # The client's button for leaving has closed the board, so the client can show a new one.
        if player.board_is_open:
            player.board_is_open = player.has_played = False
            self.visitors.save(player)
        if player.table is None and player.waits_in is None:
            raise Refusal("not_seated", "you are in no lobby to leave")
        player.waits_in = None
        self.visitors.save(player)
        self._vacate_seat(player)
        if player.match:
            self.leave_match(player)
        else:
            self.tell(player, hexchess.YouLeftLobby())

    def _vacate_seat(self, player: Player) -> None:
        table = self.tables.of(player)
        if table is None:
            return
        self.tables.stand(player, close_up=not table.match)
        if table.match:
            return  # The seat stays blocked, and the match tells the other players.
        for seat, other in enumerate(self.tables.seated(table)):
            left, count = hexchess.OtherLeftLobby(player.called), len(table.seats)
            self.tell(other, left, hexchess.YourSeat(seat), hexchess.Headcount(count))
        if not table.seats:
            self.tables.remove(table)

    def _lobbies(self) -> list[Table]:
        return [self.lobby(number) for number in range(self.settings.lobbies)]

    def _names_at(self, table: Table) -> list[str | None]:
        return [self.visitors[conn].called if conn else None for conn in table.seats]

    # The following methods handle tournaments.

    def tournament_terms(self, asked: Terms) -> Terms:
        move_limit = self.settings.move_limit or _TOURNAMENT_MOVE_LIMIT
        return with_limits(asked, self.settings.turn_seconds, move_limit)

    def can_be_seated(self, player: Player) -> bool:
        """Return false if the client has closed the board of an earlier game.

        The course's original client cannot show another board after that, so its user gets time to
        restart it.
        """
        return player.board_is_open or not player.has_played

    def start_pairing(self, tournament: Tournament, pairing: Pairing, players: list[Player]) -> int:
        in_waiting_rooms = [p for p in players if p.table is not None or p.waits_in is not None]
        for player in players:
            self._vacate_seat(player)
        # A full table makes the clients close their waiting rooms.
        self.tell_all(in_waiting_rooms, hexchess.Headcount(_SEATS))
        table, terms = self.tables.add(self.lobby(self.tables.free_number(0))), tournament.terms
        reused = tuple(seat for seat, player in enumerate(players) if player.board_is_open)
        line_up = [player.called for player in players]
        # The other messages of a normal join make the client act, so they must never be sent unless
        # the client asked to join.
        for player in players:
            seat = self.tables.sit(table, player)
            if player.board_is_open:
                self.tell(
                    player, hexchess.BoardReused(), hexchess.LineUp(pairing.round, line_up, seat)
                )
            self.tell(player, hexchess.YourSeat(seat))
            player.board_is_open = True
        options = HexChessOptions(
            terms.turn_seconds, terms.move_limit, keeps_boards=True, reused_boards=reused
        )
        return self.start(table, options, label_of(tournament, pairing), tournament.id)

    def name_fault(self, name: str) -> str | None:
        return names.objection_to(name)

    def has_arrived(self, player: Player) -> bool:
        return True

    def retry(self, player: Player) -> None:
        if player.waits_in is not None and self.gate.admit([player], starts=False):
            try:
                self._join(player, player.waits_in)
            except Refusal as refusal:
                self._leave(player)
                self.tell(player, refusal.event)

    def _report_round(self, ended: MatchEnded, players: list[Player]) -> None:
        placings = ended.outcome.placings if ended.outcome else ()
        winner = next(
            (seat for seat, placing in enumerate(placings) if placing.verdict == "win"), None
        )
        result = hexchess.RoundPlayed(ended.names if placings else [], [p.rank for p in placings])
        for player in players:
            player.last_winner = winner
            self.visitors.save(player)
        self._close_boards(players)
        staying = [player for player in players if player.board_is_open]
        self.tell_all(staying, result, hexchess.StayTuned())

    def _close_boards(self, players: Iterable[Player]) -> None:
        """Close the boards of the players who have played their last game of the tournament.

        Outside a tournament, the end of the game would have closed the board.
        """
        for player in players:
            if player.board_is_open and not (player.match or self.director.may_call(player)):
                player.board_is_open = False
                self.visitors.save(player)
                self.tell(player, hexchess.BoardClosed(player.last_winner))

    def _let_wait(self, player: Player, number: int) -> None:
        """Note that the player waits to join a table. Its client shows it alone at that table."""
        player.has_played, player.waits_in = False, number
        self.visitors.save(player)

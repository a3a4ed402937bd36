"""The Okey lobby handles nicknames, chat and numbered tables.

The protocol calls a table a "lobby". A player can take over a vacant seat in a running game. "The
original client" is the one that the course handed out.
"""

from time import monotonic, time

from games.messages import Action, Refusal
from games.okey import messages as game
from games.okey.position import REVISION, SEATS, OkeyOptions
from lobby_service.capacity import Capacity
from lobby_service.managed import ManagedLobby, label_of, with_limits
from lobby_service.realms.okey.expiry import Expiry
from lobby_service.realms.okey.names import _fault_of, fitted, free_name
from lobby_service.realms.okey.records import OkeyTable, Player
from lobby_service.tables import Tables
from shared._messages.common import MatchEnded, Message, Said
from shared.realms.okey import messages as okey
from shared.realms.okey.settings import OkeySettings
from shared.streams.partition import PartitionContext
from shared.tournaments.records import Pairing, Terms, Tournament

_TICK_S = 0.25
_GUEST_NAME = "guest"
_FIRST_TOURNAMENT_TABLE = 1001  # This is far above the numbers that people choose.
_TOURNAMENT_MOVE_LIMIT = 400
# The original client needs this long after a login to open its window. If chat arrives earlier, the
# client stops reading from the server.
_WINDOW_OPENS_S = 3
# These chat lines tell the user how to see a tournament's game. They are short because the original
# client's chat box is narrow and does not wrap lines.
_INSTRUCTION_LINES = (
    "dealt! To see it,",
    "click Leave lobby",
    "or Join Lobby,",
    "enter any number",
    "and click start.",
)
_REFUSAL_CODES_WITHOUT_GAME: dict[type[Action], str] = {
    game.Draw: "draw_without_game",
    game.Discard: "discard_without_game",
}


class OkeyLobby(ManagedLobby[Player, OkeySettings]):
    visitor_type = Player
    settings_type = OkeySettings

    def __init__(self, context: PartitionContext, capacity: Capacity) -> None:
        super().__init__(context, capacity)
        self.tables = Tables(self, OkeyTable, self.visitors)
        self._expiry = Expiry(self.settings)
        self._playing: dict[int, OkeyTable] = {}  # The key is the match id.

    def restore(self) -> None:
        super().restore()
        for table in self.tables.all():
            self._expiry.track(table)
            if table.match:
                self._expiry.restart(table)  # Nobody could come back while the lobby was down.
                self._playing[table.match] = table

    def on_tick(self, now: float) -> None:
        for table in self._expiry.take_due():
            self._expire(table)
        if self._expiry:
            self._tick_soon()

    def on_command(self, player: Player, command: Message) -> None:
        table = self.tables.of(player)
        match command:
            case okey.AskNames():
                self.tell(player, self._names(table, asked=True))
            case okey.TakeName(wanted, is_login):
                try:
                    if not self.must_wait_for(fitted(wanted), player, command):
                        self._take_name(player, wanted, is_login)
                except Refusal as refusal:
                    self._give_other_name(player, refusal, is_login)
            case okey.Logout():
                self.tell(player, okey.LoggedOut())
                self.dismiss(player)
            case okey.ListPlayers():
                self.tell(player, okey.PlayerList([v.name for v in self.visitors.named()]))
            case okey.ListSeats():
                seats = [(listed.name, self.tables.names(listed)) for listed in self.tables.all()]
                self.tell(player, okey.SeatList(seats))
            case okey.ListTables(listing):
                self.tell(player, self._table_list(listing))
            case okey.ListHighscores():
                self.ask(command)
            case okey.JoinTable() if table and table.reserved and player.match:
                # The original client shows its table only after the user clicks to join, so the
                # player joins its own seat again.
                seat = table.seats.index(player.conn)
                self.join_match(player, player.match, seat, then=okey.SeatTakenOver())
            case okey.JoinTable(number):
                self.seat(player, str(number))
            case okey.SeatTakenOver() if table:
                self._welcome(player, table, created=False)
            case okey.LeaveTable():
                self.unseat(player)
            case okey.SeatGivenUp():
                self.tell(player, okey.Unseated())
            case okey.Ready():
                self._ready(player, table)
            case okey.Chat():
                self._chat(player, table, command)

    def on_action_without_match(self, player: Player, action: Action) -> None:
        if isinstance(action, game.AskStacks):
            self.tell(player, game.Stacks([None] * SEATS, 0, asked=True))
            return
        code = _REFUSAL_CODES_WITHOUT_GAME.get(type(action), "no_match")
        raise Refusal(code, "you are not in a game; it may just have ended")

    def on_depart(self, player: Player) -> None:
        if table := self.tables.of(player):
            self._vacate_seat(player, table)

    def on_match_end(self, ended: MatchEnded, players: list[Player]) -> None:
        table = self._playing.pop(ended.match, None)
        if table is None:  # The table has expired.
            return
        # This includes a player who joined just as the match ended.
        for player in self.tables.seated(table):
            player.match = 0
            self.visitors.save(player)
        table.match, table.reserved = 0, ()
        if ended.outcome:
            verdicts = zip(ended.names, ended.outcome.placings, strict=True)
            table.winner = next(
                (name for name, placing in verdicts if placing.verdict == "win"), ""
            )
            table.listing = "finished"
        self._save_table(table)

    # The following methods handle tables.

    def seat(self, player: Player, table_name: str) -> OkeyTable:
        """Seat a player at a table, and create the table if it does not exist.

        In a running game, the player gets the tiles that belong to the seat.
        """
        if not player.name:
            raise Refusal("join_before_login", "log in first, as in: LOGI ant")
        if player.table is not None:
            raise Refusal("already_seated", "leave your lobby first, with LLOB", player.table)
        own_table, own_seat = self._seat_reserved_for(player)
        existing = own_table or self.tables.get(table_name)
        table = existing or self.tables.add(OkeyTable(table_name, self.count("tables"), []))
        if len(self.tables.seated(table)) == SEATS or (table.reserved and not own_table):
            raise Refusal("table_full", f"lobby {table.name} has no free seat", table.name)
        if table.match and not own_table and self.gate.holds(player):
            raise Refusal("table_full", "you are entered in a tournament; wait for it", table.name)
        seat = self.tables.sit(table, player, own_seat)
        if len(self.tables.seated(table)) == SEATS:
            table.listing = "running"
        self._save_table(table)
        if table.match:
            self.join_match(player, table.match, seat, then=okey.SeatTakenOver())
        else:
            self._welcome(player, table, created=existing is None)
        return table

    def unseat(self, player: Player) -> None:
        table = self.tables.of(player)
        if table is None:
            raise Refusal("not_seated", "you are not in a lobby")
        self._vacate_seat(player, table)
        if player.match:
            self.leave_match(player, then=okey.SeatGivenUp())
        else:
            self.tell(player, okey.Unseated())

    def options(self) -> OkeyOptions:
        settings = self.settings
        return OkeyOptions(
            settings.turn_seconds or None,
            settings.move_limit or None,
            settings.allow_winc,
            revision=REVISION,
        )

    def deal(
        self, table: OkeyTable, options: OkeyOptions, label: str = "", tournament: int = 0
    ) -> int:
        """Start a match at a full table, and return the match's id."""
        players = self.tables.seated(table)
        for player in players:
            player.ready = False
        table.match = self.start_match(
            "okey", players, options, label=label or f"Lobby {table.name}", tournament=tournament
        )
        table.listing, table.has_clock = "running", options.turn_seconds is not None
        self._playing[table.match] = table
        self._save_table(table)
        return table.match

    def _welcome(self, player: Player, table: OkeyTable, *, created: bool) -> None:
        self.tell(player, okey.Seated(table.name, created))
        self.tell_all(self.tables.seated(table), okey.PlayerJoined(player.name), self._names(table))

    def _vacate_seat(self, player: Player, table: OkeyTable) -> None:
        player.ready, table.listing = False, "open"
        self.tables.stand(player)
        self._save_table(table)
        self.tell_all(self.tables.seated(table), okey.PlayerLeft(player.name), self._names(table))

    def _ready(self, player: Player, table: OkeyTable | None) -> None:
        self.tell(player, okey.ReadyNoted())
        if table is None:
            raise Refusal("ready_outside", "REDY has no effect outside a lobby; JLOB first")
        if not table.match:
            player.ready = True
            self.visitors.save(player)
            self._deal_if_ready(table)

    def _is_ready(self, table: OkeyTable) -> bool:
        return sum(player.ready for player in self.tables.seated(table)) == SEATS

    def _deal_if_ready(self, table: OkeyTable) -> None:
        """Start the match if all four players are ready and are allowed to play.

        The protocol cannot tell a client to try again later, so the lobby calls this again from
        `retry`.
        """
        if self._is_ready(table) and self.gate.admit(self.tables.seated(table)):
            self.deal(table, self.options())

    def _save_table(self, table: OkeyTable) -> None:
        self._expiry.restart(table)
        self.tables.save(table)
        if table.expires_at is not None:
            self._tick_soon()

    def _expire(self, table: OkeyTable) -> None:
        if table.match:
            self.abort_match(table.match, "abandoned")
        if any(table.seats):
            self.tables.save(table)
        else:
            self._playing.pop(table.match, None)
            self.tables.remove(table)

    def _tick_soon(self) -> None:
        self.due_at = min(self.due_at, monotonic() + _TICK_S)

    # The following methods handle tournaments.

    def tournament_terms(self, asked: Terms) -> Terms:
        move_limit = self.settings.move_limit or _TOURNAMENT_MOVE_LIMIT
        return with_limits(asked, self.settings.turn_seconds, move_limit)

    def can_be_seated(self, player: Player) -> bool:
        return time() >= player.logged_in_at + _WINDOW_OPENS_S

    def start_pairing(self, tournament: Tournament, pairing: Pairing, players: list[Player]) -> int:
        """Move the players to a new table and start their tournament match.

        Each client gets the messages that it would get if it had left its table and joined this
        one. The original client shows none of this, and shows no chat afterwards. So the
        instructions for its user are sent first.
        """
        sender = f"Round {pairing.round}"  # No player can have this name, because it has a space.
        self.tell_all(players, *(Said("table", sender, line) for line in _INSTRUCTION_LINES))
        for player in players:
            if player.table is not None:
                self.unseat(player)
        number, terms = str(self.tables.free_number(_FIRST_TOURNAMENT_TABLE)), tournament.terms
        for player in players:
            table = self.seat(player, number)
        table.reserved = tuple(map(self.entered_name, players))
        options = OkeyOptions(
            terms.turn_seconds,
            terms.move_limit,
            allow_cheat=False,
            leavers_last=True,
            revision=REVISION,
            arrival_seconds=terms.patience_seconds or 0,
        )
        return self.deal(table, options, label_of(tournament, pairing), tournament.id)

    def name_fault(self, name: str) -> str | None:
        fault = _fault_of(name)
        return fault and f"{fault}, so it would be logged in as {fitted(name)!r}"

    def retry(self, player: Player) -> None:
        if table := self.tables.of(player):
            self._deal_if_ready(table)

    def _seat_reserved_for(self, player: Player) -> tuple[OkeyTable | None, int]:
        """Return the table and seat that the player left in a tournament's game, or (None, 0).

        Such a player goes back to that seat, whichever table it asks for.
        """
        entered_name = self.entered_name(player)
        for table in self._playing.values() if entered_name else ():
            for seat, name in enumerate(table.reserved):
                if name == entered_name and not table.seats[seat]:
                    return table, seat
        return None, 0

    # The following methods handle names, lists and chat.

    def _names(self, table: OkeyTable | None, *, asked: bool = False) -> okey.Names:
        names = self.tables.names(table) if table else []
        return okey.Names(names + [""] * (SEATS - len(names)), asked)

    def _table_list(self, listing: okey.Listing) -> okey.TableList:
        tables = [table for table in self.tables.all() if table.listing == listing]
        rows = [(table.name, sum(map(bool, table.seats)), table.winner) for table in tables]
        return okey.TableList(listing, rows)

    def _is_taken(self, name: str, player: Player) -> bool:
        team = self._teams.proved_team()
        if self._teams.is_reserved(name) and not (team and team.name == name):
            return True
        return self.visitors.find(name) not in (None, player)

    def _give_other_name(self, player: Player, refusal: Refusal, is_login: bool) -> None:
        """Refuse a name in the only way that the protocol has, which is to answer with another."""
        self.tell(player, refusal.event)
        if player.name:
            self.tell(player, okey.NameTaken(player.name, is_login))
        elif not self._teams.are_guests_refused:
            self._take_name(player, _GUEST_NAME, is_login)

    def _take_name(self, player: Player, wanted: str, is_login: bool) -> None:
        name = free_name(wanted, lambda name: self._is_taken(name, player))
        is_first = not player.name
        if name != player.name:
            self.rename(player, name)
        if fault := _fault_of(wanted):
            self.explain(player, f"{fault}, so you are called {name}")
        if is_first and self.entered_name(player):
            player.logged_in_at = time()
        self.tell(player, okey.NameTaken(name, is_login))
        if table := self.tables.of(player):
            self.tell_all(self.tables.seated(table), self._names(table))

    def _chat(self, player: Player, table: OkeyTable | None, chat: okey.Chat) -> None:
        if not player.name:
            raise Refusal("not_logged_in", "log in first, as in: LOGI ant")
        if chat.scope == "private":
            target = self.visitors.find(chat.target)
            if target is None:
                raise Refusal("unknown_player", "nobody is logged in by that name", chat.target)
            audience = [target]
        elif chat.scope == "all":
            audience = [other for other in self.visitors.named() if other is not player]
        elif table:
            audience = [other for other in self.tables.seated(table) if other is not player]
        else:
            raise Refusal("chat_outside", "CATC l works only in a lobby; JLOB first")
        self.say(Said(chat.scope, player.name, chat.text, chat.target), audience)

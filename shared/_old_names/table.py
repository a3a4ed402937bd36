"""This is the one table of names that were released and have changed since.

Programs by others may go on using the old names, because `forwarding` reads this table. Our own
code uses only the new names. The test of `tests/stored/names.txt` fails if a row is missing.
"""

# Each row is the old path of a module, and its path today. A package takes its modules with it.
MOVED = {
    "api_service.admin_access": "api_service.http.admin_access",
    "api_service.app": "api_service.http.app",
    "api_service.asking": "api_service._service_requests",
    "api_service.feed": "api_service.http.watching.feed",
    "api_service.http.newcomers": "api_service.http._bot_starting",
    "api_service.http.schemas": "api_service._schemas",
    "api_service.http_connection": "api_service.http.connection",
    "api_service.live": "api_service.http.live",
    "api_service.lobbies": "api_service.http.lobbies",
    "api_service.pages": "api_service.http.pages",
    "api_service.recorder": "api_service.recording.recorder",
    "api_service.recording.archivist": "api_service.recording._tournament_archiving",
    "api_service.recording.upkeep": "api_service.recording._maintenance",
    "api_service.replays": "api_service.http.watching.replays",
    "api_service.routes": "api_service.http.routes",
    "api_service.schemas": "api_service._schemas",
    "api_service.spectators": "api_service.http.watching.spectators",
    "api_service.storage.boards": "api_service.storage._leaderboards",
    "api_service.storage.places": "api_service.storage._sort_keys",
    "api_service.storage.traces": "api_service.storage._name_search",
    "api_service.storage.walkaways": "api_service.storage._unplayed_matches",
    "api_service.tournaments.archivist": "api_service.recording._tournament_archiving",
    "api_service.tournaments.record": "api_service.storage._tournament_record",
    "api_service.views": "api_service.http.watching.views",
    "bots.catan.usher": "bots.catan._seating_queue",
    "bots.crew": "bots._bot_pool",
    "bots.doorway": "bots._loopback_proxy",
    "bots.hanze.thinker": "bots.hanze._search_process",
    "bots.hanze.thinkers": "bots.hanze._search_pool",
    "chat_service.allowance": "chat_service._rate_limits",
    "gateway.conduit": "gateway._client_socket",
    "gateway.notes": "gateway._refusal_reporter",
    "lobby_service.admin_desk": "lobby_service._admin_handler",
    "lobby_service.realms.roborally.doorkeeper": (
        "lobby_service.realms.roborally._password_throttle"
    ),
    "lobby_service.realms.roborally.heats": "lobby_service.realms.roborally._tournament_races",
    "lobby_service.tournaments.conductor": "lobby_service.tournaments._runner",
    "lobby_service.tournaments.host": "lobby_service.tournaments._lobby_interface",
    "lobby_service.tournaments.ledger": "lobby_service.tournaments._store",
    "parlour.admin_client": "shared._network.api_client",
    "parlour.family": "parlour._process_group",
    "parlour.redis_file": "parlour._redis_repair",
    "parlour.roll_call": "parlour._installed_games",
    "parlour.title": "parlour._process_title",
    "shared.admin": "shared._admin.admin_requests",
    "shared.admin_token": "shared._admin.admin_token",
    "shared.badge": "shared._bots.bot_token",
    "shared.catalogue": "shared._games.catalogue",
    "shared.config": "shared._settings.loading",
    "shared.folders": "shared._files.folders",
    "shared.heap": "shared._process.heap",
    "shared.importing": "shared._process.importing",
    "shared.levels": "shared._games.levels",
    "shared.logs": "shared._monitoring.logs",
    "shared.matches": "shared._storage.matches",
    "shared.mentions": "shared._names.mentions",
    "shared.messages": "shared._messages.common",
    "shared.metrics": "shared._monitoring.metrics",
    "shared.moved": "shared._old_names.forwarding",
    "shared.names": "shared._names.name_keys",
    "shared.origins": "shared._settings.web_origins",
    "shared.packing": "shared._storage.packing",
    "shared.plugins": "shared._plugins.discovery",
    "shared.programs": "shared._bots.programs",
    "shared.realm": "shared._plugins.realm",
    "shared.receipts": "shared.streams._receipts",
    "shared.records": "shared._storage.lobby_records",
    "shared.relay": "shared._network.relay",
    "shared.service": "shared._network.service",
    "shared.settings": "shared._settings.models",
    "shared.sockets": "shared._network.sockets",
    "shared.streams.gathering": "shared.streams._batch_delay",
    "shared.streams.uplink": "shared.streams._stream_client",
    "shared.summons": "shared._messages.bot_requests",
    "shared.textfile": "shared._files.textfile",
    "shared.undertaker": "shared._process.orphan_killer",
    "shared.urls": "shared._settings.store_urls",
    "workbench.bench": "workbench._match_runner",
    "workbench.bout": "workbench._practice_match",
    "workbench.check.general": "workbench._general_drills",
    "workbench.coaches": "workbench._game_adapters",
    "workbench.coaches.catan.coach": "workbench._game_adapters.catan.adapter",
    "workbench.coaches.duel.coach": "workbench._game_adapters.duel.adapter",
    "workbench.coaches.hexchess.coach": "workbench._game_adapters.hexchess.adapter",
    "workbench.coaches.okey.coach": "workbench._game_adapters.okey.adapter",
    "workbench.coaches.reversi.coach": "workbench._game_adapters.reversi.adapter",
    "workbench.coaches.roborally.coach": "workbench._game_adapters.roborally.adapter",
    "workbench.coaches.roborally.halls": "workbench._game_adapters.roborally.drill_boards",
    "workbench.door": "workbench._player_port",
    "workbench.patience": "workbench._timeouts",
    "workbench.realms": "workbench._protocol_adapters",
}

# The rows of each module stand under the path that it has today. There are four kinds of row:
#
#     "old": "new"                   A class, function or constant has another name.
#     "old": "other.module:new"      It is in another module.
#     "Class.old": "new"             A method or an attribute has another name.
#     "function(old)": "new"         A parameter has another name; also "Class.method(old)".
#
# In the last two kinds, the class, the method and the function have the names of today.
RENAMED = {
    "api_service._service_requests": {
        "ask(stack)": "backends",
        "post(stack)": "backends",
        "require_served(stack)": "backends",
        "summon(stack)": "backends",
    },
    "api_service.context": {
        "Stack": "_InjectedBackends",
        "Settled": "_UpToDateBackends",
        "Backends.has_upkeep": "has_maintenance_work",
        "Backends.__init__(has_upkeep)": "has_maintenance_work",
    },
    "api_service.http._bot_starting": {
        "start_bots(stack)": "backends",
        "bring_bots": "start_bots",
        "start_bots(patience_s)": "timeout_s",
    },
    "api_service.http.conditional": {
        "unless_known": "_response_with_etag",
    },
    "api_service.http.lobbies": {
        "Secrets.cover": "must_hide",
    },
    "api_service.http.origins": {
        "PublicToOrigins": "_PublicCorsMiddleware",
    },
    "api_service.http.watching.feed": {
        "Feed.see": "update",
    },
    "api_service.recording._maintenance": {
        "catch_up(stack)": "backends",
        "keep_maintaining(stack)": "backends",
        "keep_up": "keep_maintaining",
    },
    "api_service.recording._tournament_archiving": {
        "keep_archiving(stack)": "backends",
    },
    "api_service.recording.recorder": {
        "Recorder.__init__(place)": "context",
        "Recorder.patience_s": "commit_delay_s",
    },
    "api_service.storage._leaderboards": {
        "Board": "Leaderboard",
        "save(board)": "leaderboard",
        "count(board)": "leaderboard",
        "load(board)": "leaderboard",
        "store(board)": "leaderboard",
    },
    "api_service.storage._name_search": {
        "Traces": "NameSearch",
    },
    "api_service.storage._sort_keys": {
        "places": "sort_keys",
    },
    "api_service.storage.database": {
        "hold_at_leisure": "_allow_slow_transaction",
        "SQL_AWAY": "_SQL_OUTAGE_ERRORS",
    },
    "api_service.storage.players": {
        "search(boards)": "leaderboards",
        "record(board)": "leaderboard",
    },
    "api_service.storage.rankings": {
        "Ranking.board": "leaderboard",
        "Ranking.__init__(board)": "leaderboard",
    },
    "api_service.storage.tables": {
        "BoardRow": "_LeaderboardRow",
    },
    "api_service.tournaments.sheets": {
        "harmless": "_safe_csv_cell",
    },
    "bots._bot_pool": {
        "Crew": "BotPool",
        "BotPool.disband": "stop_all",
    },
    "bots._loopback_proxy": {
        "doorway": "loopback_proxy",
        "loopback_proxy(orders)": "options",
    },
    "bots._running_program": {
        "spawn(orders)": "options",
    },
    "bots.catan._seating_queue": {
        "Usher": "SeatingQueue",
        "usher_for": "seating_queue_for",
        "seating_queue_for(orders)": "options",
    },
    "bots.catan.player": {
        "play(orders)": "options",
        "Visit.__init__(orders)": "options",
    },
    "bots.client": {
        "Orders": "BotOptions",
        "BotOptions.patience_s": "idle_timeout_s",
        "BotOptions.__init__(patience_s)": "idle_timeout_s",
        "BotOptions.badge": "token",
        "BotOptions.__init__(badge)": "token",
        "connect(orders)": "options",
    },
    "bots.external": {
        "End.last_words": "error_line",
        "run_program(orders)": "options",
        "run_to_end(orders)": "options",
        "spawn": "bots._running_program:spawn",
    },
    "bots.hanze._search_pool": {
        "Thinkers": "SearchPool",
        "SearchPool.hired": "in_use",
        "shared_thinkers": "shared_search_pool",
    },
    "bots.hanze.levels": {
        "Chooser.thinkers": "search_pool",
        "chooser_for(orders)": "options",
    },
    "bots.hanze.player": {
        "play(orders)": "options",
    },
    "bots.hexchess.player": {
        "play(orders)": "options",
    },
    "bots.hexchess.tactics": {
        "PATIENCE_MOVES": "_MOVES_BEFORE_RESIGNING",
    },
    "bots.okey.player": {
        "play(orders)": "options",
    },
    "bots.roborally.player": {
        "play(orders)": "options",
    },
    "bots.roborally.seating": {
        "Seating.__init__(orders)": "options",
    },
    "bots.roborally.session": {
        "Session.register(orders)": "options",
    },
    "bots.service": {
        "Summoner.__init__(place)": "context",
        "Summoner.__init__(crew)": "pool",
    },
    "chat_service._rate_limits": {
        "Allowances": "RateLimits",
    },
    "chat_service.room": {
        "Room.__init__(place)": "context",
    },
    "game_service.matches": {
        "Matches.__init__(place)": "context",
    },
    "gateway._client_socket": {
        "Conduit": "ClientSocket",
    },
    "gateway._refusal_reporter": {
        "Notes": "RefusalReporter",
        "RefusalReporter.__init__(uplink)": "stream_client",
    },
    "gateway.codec": {
        "Rhythm": "Pacing",
        "Codec.rhythm": "pacing",
    },
    "gateway.connection": {
        "Connection.disown": "close_after_data_loss",
    },
    "gateway.pacer": {
        "Pacer.__init__(rhythm)": "pacing",
    },
    "gateway.port": {
        "Host": "_GatewayInterface",
        "_GatewayInterface.attentive_since": "seconds_running_since",
        "_GatewayInterface.uplink": "stream_client",
    },
    "gateway.protocols.okey.codec": {
        "OkeyCodec.rhythm": "pacing",
    },
    "gateway.relay": {
        "RelayPort.advertise(uplink)": "stream_client",
    },
    "gateway.service": {
        "Gateway.attentive_since": "seconds_running_since",
        "Gateway.uplink": "stream_client",
    },
    "lobby_service._admin_handler": {
        "Administered": "AdministeredLobby",
        "AdminDesk": "AdminHandler",
    },
    "lobby_service.gate": {
        "Keeper": "_LobbyInterface",
        "Gate.__init__(keeper)": "lobby",
    },
    "lobby_service.lobby": {
        "Lobby.__init__(place)": "context",
        "Lobby.patience_s": "commit_delay_s",
    },
    "lobby_service.managed": {
        "ManagedLobby.__init__(place)": "context",
    },
    "lobby_service.realms.catan.lobby": {
        "CatanLobby.__init__(place)": "context",
    },
    "lobby_service.realms.hanze.lobby": {
        "HanzeLobby.__init__(place)": "context",
    },
    "lobby_service.realms.hexchess.lobby": {
        "HexChessLobby.__init__(place)": "context",
    },
    "lobby_service.realms.okey.lobby": {
        "OkeyLobby.__init__(place)": "context",
    },
    "lobby_service.realms.roborally._password_throttle": {
        "Doorkeeper": "PasswordThrottle",
        "PasswordThrottle.hear": "handle_guess",
        "PasswordThrottle.let_go": "release",
    },
    "lobby_service.realms.roborally.lobby": {
        "RoboRallyLobby.__init__(place)": "context",
    },
    "lobby_service.realms.roborally.profiles": {
        "Profiles.hear": "on_jars_read",
    },
    "lobby_service.tournaments._lobby_interface": {
        "Host": "LobbyInterface",
    },
    "lobby_service.tournaments._runner": {
        "Conductor": "TournamentRunner",
        "TournamentRunner.__init__(ledger)": "store",
        "TournamentRunner.strand": "mark_cut_off",
    },
    "lobby_service.tournaments._store": {
        "Ledger": "TournamentStore",
    },
    "lobby_service.tournaments.director": {
        "Director.ledger": "store",
        "Director.overhear": "observe",
        "Director.strand": "mark_cut_off",
    },
    "lobby_service.tournaments.recognition": {
        "Recognition.look": "find_entrants",
    },
    "lobby_service.tournaments.roster": {
        "Roster.__init__(ledger)": "store",
        "Roster.strangers": "unlinked_visitors",
    },
    "lobby_service.tournaments.rounds": {
        "Rounds.__init__(ledger)": "store",
        "Rounds.let_rest": "delay_next_matches",
        "Rounds.on_change_of_field": "on_entrants_changed",
    },
    "lobby_service.tournaments.waits": {
        "Waits.__init__(ledger)": "store",
    },
    "parlour._installed_games": {
        "on_the_roll": "reporting_installed_games",
    },
    "parlour._process_group": {
        "Family": "ProcessGroup",
        "ProcessGroup.stop(patience_s)": "timeout_s",
    },
    "parlour._redis_repair": {
        "TornEnd": "DamagedEnd",
        "examine": "find_damage",
        "mend": "repair",
    },
    "parlour.banner": {
        "http_url": "shared._network.sockets:http_url",
    },
    "parlour.checks": {
        "heed": "_warn_or_stop",
    },
    "parlour.cli": {
        "ConfigFile": "parlour._options:ConfigFile",
    },
    "parlour.commands.workbench": {
        "StartPatience": "_StartTimeout",
        "check(patience)": "timeouts",
        "spar(patience)": "timeouts",
    },
    "parlour.plugin": {
        "Orders": "BotOptions",
    },
    "parlour.readiness": {
        "wait_until_ready(patience_s)": "timeout_s",
    },
    "shared._bots.bot_token": {
        "Badge": "BotToken",
        "split_off(worn)": "secret_so_far",
        "BotToken.is_recalled": "is_process_stopping",
        "BotToken.__init__(is_recalled)": "is_process_stopping",
        "BotToken.put_on": "opening_line",
        "BotToken.take_off": "closing_line",
        "KEY": "shared.streams.layout:_BOT_SECRET",
        "new_secret": "shared.streams._stream_client:new_bot_secret",
    },
    "shared._bots.programs": {
        "program_shelf": "program_cache",
    },
    "shared._files.folders": {
        "Stamp": "FileStamp",
        "Shelf": "FolderCache",
    },
    "shared._network.api_client": {
        "ServerAway": "ServerUnavailable",
    },
    "shared._network.service": {
        "is_set_within": "shared._process.waiting:is_set_within",
        "cancel": "shared._process.waiting:cancel",
        "until_stopped": "shared._process.waiting:until_stopped",
    },
    "shared._process.importing": {
        "hidden": "hidden_package",
        "for_good": "without_garbage_collection",
    },
    "shared._process.orphan_killer": {
        "start_undertaker": "start_orphan_killer",
    },
    "shared._process.waiting": {
        "is_set_within(patience_s)": "timeout_s",
    },
    "shared.streams._batch_delay": {
        "Gathering": "BatchDelay",
    },
    "shared.streams._stream_client": {
        "Uplink": "StreamClient",
        "StreamClient.__init__(disowned)": "on_id_lost",
        "StreamClient.badge": "bot_secret",
        "StreamClient.gathering": "batch_delay",
    },
    "shared.streams.layout": {
        "PULSE": "_LAST_GATEWAY_CHECK",
        "ROLL": "_INSTALLED_GAMES",
    },
    "shared.streams.link": {
        "require_redis(patience_s)": "timeout_s",
    },
    "shared.streams.partition": {
        "Place": "PartitionContext",
        "Partition.__init__(place)": "context",
        "Partition.patience_s": "commit_delay_s",
        "Partition.place": "context",
    },
    "shared.streams.reader": {
        "Reader.catch_up(patience_s)": "timeout_s",
    },
    "shared.streams.worker": {
        "Held": "_LeasedPartition",
        "Worker.__init__(chore)": "on_renewal",
        "Worker.__init__(acts_outside)": "has_outside_effects",
        "Worker.__init__(looks_twice)": "reads_twice",
    },
    "workbench._game_adapters": {
        "Coach": "GameAdapter",
        "coach_of": "game_adapter_of",
    },
    "workbench._game_adapters.catan": {
        "COACHES": "GAME_ADAPTERS",
    },
    "workbench._game_adapters.catan.adapter": {
        "CatanCoach": "CatanAdapter",
    },
    "workbench._game_adapters.catan.staging": {
        "Staged.roll_merit": "score_roll",
        "Staged.site_merit": "score_site",
        "Staged.raid": "robber_move",
    },
    "workbench._game_adapters.duel": {
        "COACHES": "GAME_ADAPTERS",
    },
    "workbench._game_adapters.duel.adapter": {
        "DuelCoach": "DuelAdapter",
    },
    "workbench._game_adapters.hexchess": {
        "COACHES": "GAME_ADAPTERS",
    },
    "workbench._game_adapters.hexchess.adapter": {
        "HexChessCoach": "HexChessAdapter",
    },
    "workbench._game_adapters.okey": {
        "COACHES": "GAME_ADAPTERS",
    },
    "workbench._game_adapters.okey.adapter": {
        "OkeyCoach": "OkeyAdapter",
    },
    "workbench._game_adapters.reversi": {
        "COACHES": "GAME_ADAPTERS",
    },
    "workbench._game_adapters.reversi.adapter": {
        "ReversiCoach": "ReversiAdapter",
    },
    "workbench._game_adapters.roborally": {
        "COACHES": "GAME_ADAPTERS",
    },
    "workbench._game_adapters.roborally.adapter": {
        "RoboRallyCoach": "RoboRallyAdapter",
    },
    "workbench._game_adapters.roborally.drill_boards": {
        "hall": "drill_board",
    },
    "workbench._game_adapters.roborally.drills": {
        "InHall": "OnDrillBoard",
        "OnDrillBoard.hall": "drill_board",
    },
    "workbench._match_runner": {
        "Setup.patience": "timeouts",
        "Setup.__init__(patience)": "timeouts",
        "Rival.door": "player_port",
        "Rival.__init__(door)": "player_port",
        "Bench": "MatchRunner",
        "MatchRunner.host": "protocol_adapter",
        "MatchRunner.coach": "game_adapter",
        "open_bench": "open_match_runner",
    },
    "workbench._player_port": {
        "Door": "PlayerPort",
    },
    "workbench._practice_match": {
        "Bout": "PracticeMatch",
        "PracticeMatch.__init__(coach)": "game_adapter",
        "PracticeMatch.coach": "game_adapter",
    },
    "workbench._protocol_adapters": {
        "Host": "ProtocolAdapter",
        "host_of": "protocol_adapter_of",
        "ProtocolAdapter.make_way": "avoid_conflicts",
    },
    "workbench._protocol_adapters.catan": {
        "CatanHost": "CatanProtocolAdapter",
        "HOST": "PROTOCOL_ADAPTER",
    },
    "workbench._protocol_adapters.hanze": {
        "HanzeHost": "HanzeProtocolAdapter",
        "HOST": "PROTOCOL_ADAPTER",
    },
    "workbench._protocol_adapters.hexchess": {
        "HexChessHost": "HexChessProtocolAdapter",
        "HOST": "PROTOCOL_ADAPTER",
    },
    "workbench._protocol_adapters.okey": {
        "OkeyHost": "OkeyProtocolAdapter",
        "HOST": "PROTOCOL_ADAPTER",
    },
    "workbench._protocol_adapters.roborally": {
        "RoboRallyHost": "RoboRallyProtocolAdapter",
        "HOST": "PROTOCOL_ADAPTER",
    },
    "workbench._seat": {
        "Seat.blame": "add_fault",
    },
    "workbench._timeouts": {
        "Patience": "Timeouts",
        "BY_HAND": "FOR_MANUAL_START",
    },
    "workbench.check.explain": {
        "failure(host)": "protocol_adapter",
    },
    "workbench.check.runner": {
        "drills_of(bench)": "match_runner",
        "Check.__init__(bench)": "match_runner",
    },
    "workbench.contestant": {
        "Contestant.__init__(host)": "protocol_adapter",
        "Contestant.__init__(door)": "player_port",
        "Contestant.__init__(orders)": "options",
        "Contestant.__init__(patience)": "timeouts",
        "Contestant.door": "player_port",
        "Contestant.orders": "options",
        "Contestant.is_hopeless": "never_logs_in",
    },
    "workbench.drill": {
        "Drill.telltale": "marker_text",
        "Drill.minds_ending": "checks_ending",
        "Drill.is_at_once": "begins_at_once",
    },
    "workbench.process": {
        "Process.__init__(orders)": "options",
    },
    "workbench.script": {
        "Script.bout": "practice_match",
        "Merit": "_Scorer",
        "Script.luck": "dice_scorer",
    },
    "workbench.server": {
        "PrivateServer.until(patience_s)": "timeout_s",
        "PrivateServer.next_change(patience_s)": "timeout_s",
        "PrivateServer.__init__(sift)": "edit_delivery",
    },
    "workbench.spar.runner": {
        "Spar.__init__(bench)": "match_runner",
    },
    "workbench.tap": {
        "Tap.rhythm": "pacing",
    },
    "workbench.wirelog": {
        "WireLog.__init__(host)": "protocol_adapter",
        "WireLog.mark(telltale)": "marker_text",
    },
}

# A plug-in offers each of its parts as an attribute of a module. Each row is today's pair of
# module and attribute, and the old pair that a plug-in may use instead.
PLUGIN_PARTS = {
    ("game_adapters", "GAME_ADAPTERS"): ("coaches", "COACHES"),
    ("protocol_adapter", "PROTOCOL_ADAPTER"): ("host", "HOST"),
}

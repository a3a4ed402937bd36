from sqlalchemy import create_engine
from sqlmodel import Session, select

from api_service.answers.roborally import AFTER_RECORDING
from api_service.storage.tables import MatchRow
from games.contract import Outcome, Placing
from shared._messages.common import MatchResult
from tests.roborally.dialogue import race_in_silence, registered, start

QUICK = {"max_silent_turns": 1}


def test_d9_a_replay_is_listed_at_once_but_an_abandoned_game_is_not(serve):
    (ada,) = registered(serve(roborally=QUICK), "Ada")
    start([ada], game="abandoned")
    ada.send("LEAVE_GAME")
    ada.skip_to("PLAYER_LEFT")
    heard = race_in_silence(ada, "g")
    race_in_silence(ada, "g")
    race_in_silence(ada, "g (2)")

    assert ada.ask("LIST_REPLAYS") == "REPLAYS | g (2) (2).txt | g (2).txt | g.txt"
    kept = [line for line in heard if not line.startswith(("CHOOSE |", "TIMEOUT |"))]
    replay = "REPLAY | " + " || ".join(["PLAYER_JOINED | Ada", *kept])
    assert ada.ask("GET_REPLAY | g.txt") == ada.ask("GET_REPLAY | g") == replay
    assert ada.ask("GET_REPLAY | abandoned") == ada.ask("GET_REPLAY | \0") == "REPLAY_NOT_FOUND | "


def test_d9_no_name_leads_out_of_the_replay_folder(serve, tmp_path):
    folder = tmp_path / "course" / "replay"
    (tmp_path / "course").mkdir()
    (tmp_path / "course" / "private.txt").write_text("not a replay")
    (ada,) = registered(serve(roborally=QUICK | {"replay_dir": folder}), "Ada")
    for game in ("../out", "NUL", "界" * 100, ""):
        race_in_silence(ada, game)

    names = ["_._out.txt", "_NUL.txt", "game.txt", "界" * 66 + ".txt"]
    assert ada.ask("LIST_REPLAYS") == "REPLAYS | " + " | ".join(names)
    assert sorted(path.name for path in folder.iterdir()) == names
    assert sorted(path.name for path in folder.parent.iterdir()) == ["private.txt", "replay"]
    for name in ("../private.txt", folder.parent / "private.txt"):
        assert ada.ask(f"GET_REPLAY | {name}") == "REPLAY_NOT_FOUND | "


def test_old_files_are_served_and_kept_and_filing_twice_changes_nothing(serve, tmp_path):
    (folder := tmp_path / "replay").mkdir()
    (folder / "g.txt").write_bytes("PLAYER_JOINED | Jörg\r\nGAME_OVER | Jörg\r\n".encode("cp1252"))
    stack = serve(roborally=QUICK | {"replay_dir": folder, "statistics": True})
    (ada,) = registered(stack, "Ada")
    race_in_silence(ada, "g")

    assert ada.ask("GET_REPLAY | g") == "REPLAY | PLAYER_JOINED | Jörg || GAME_OVER | Jörg"
    assert (folder / "g (2).statistik").read_text().startswith("Spiel: g\nPlatz 1: Ada (")
    engine = create_engine(f"sqlite:///{tmp_path / 'parlour.sqlite'}")
    with Session(engine) as session:
        row = session.exec(select(MatchRow)).one()
    outcome = Outcome(row.reason, (Placing(None, 1, 0),))
    again = MatchResult(row.id, ["Ada"], outcome, row.reason, row.ended_ms, row.replay, row.label)
    AFTER_RECORDING(engine, stack.settings, [again, again])
    engine.dispose()
    assert ada.ask("LIST_REPLAYS") == "REPLAYS | g (2).statistik | g (2).txt | g.txt"


def test_every_file_in_the_folder_is_served_as_soon_as_it_is_there(serve, tmp_path):
    (folder := tmp_path / "replay").mkdir()
    (ada,) = registered(serve(roborally={"replay_dir": folder}), "Ada")
    for name in ("final", "final.txt", "heat.replay", ".hidden"):
        (folder / name).write_text(f"GAME_OVER | {name}")
    assert ada.ask("LIST_REPLAYS") == "REPLAYS | final | final.txt | heat.replay"
    for name in ("final", "final.txt", "heat.replay"):
        assert ada.ask(f"GET_REPLAY | {name}") == f"REPLAY | GAME_OVER | {name}"


def test_a_folder_that_cannot_be_written_costs_no_replay(serve, tmp_path):
    (tmp_path / "a file").touch()
    settings = QUICK | {"replay_dir": tmp_path / "a file", "max_listed_replays": 1}
    (ada,) = registered(serve(roborally=settings), "Ada")
    race_in_silence(ada, "older")
    race_in_silence(ada, "newer")
    assert ada.ask("LIST_REPLAYS") == "REPLAYS | newer.txt"
    assert ada.ask("GET_REPLAY | older").endswith("GAME_OVER | Ada")


def test_replays_are_named_and_served_from_postgres_too(serve, postgres):
    (ada,) = registered(serve(roborally=QUICK, database_url=postgres.new_database()), "Ada")
    race_in_silence(ada, "a\0b")
    race_in_silence(ada, "a\0b")
    assert ada.ask("LIST_REPLAYS") == "REPLAYS | a_b (2).txt | a_b.txt"
    assert ada.ask("GET_REPLAY | a_b").endswith("GAME_OVER | Ada")

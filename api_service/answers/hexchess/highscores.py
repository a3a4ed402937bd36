"""This module builds HexChess's highscore list for the current season.

The player with the most wins comes first. Ties are sorted by name in descending order.
"""

from sqlmodel import Session, col, select

from api_service.storage import _leaderboards as leaderboards
from api_service.storage.tables import StandingRow
from games.hexchess import RULES
from shared._settings.models import Settings
from shared.realms.hexchess.messages import HighscoreList, ListHighscores
from shared.realms.hexchess.settings import HexChessSettings


def find_highscores(session: Session, settings: Settings, _: ListHighscores) -> list[HighscoreList]:
    # The course's original server sorts by character code. Without this collation, PostgreSQL would
    # sort by the rules of its locale.
    by_code = "C" if session.get_bind().dialect.name == "postgresql" else "BINARY"
    leaderboard = leaderboards.current(session.connection(), RULES.id)
    rows = session.exec(
        select(StandingRow.player, StandingRow.wins)
        .where(StandingRow.board == (leaderboard.id if leaderboard else 0), StandingRow.wins > 0)
        .order_by(col(StandingRow.wins).desc(), col(StandingRow.player).collate(by_code).desc())
        .limit(settings.section(HexChessSettings).max_highscores)
    )
    return [HighscoreList([(player, wins) for player, wins in rows])]

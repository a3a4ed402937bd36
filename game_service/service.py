from game_service.matches import Matches
from shared.service import Service
from shared.settings import Settings
from shared.streams.worker import Worker


def create(settings: Settings) -> Service:
    return Worker("game", settings, Matches)

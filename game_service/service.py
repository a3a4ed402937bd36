from game_service.matches import Matches
from shared._network.service import Service
from shared._settings.models import Settings
from shared.streams.worker import Worker


def create(settings: Settings) -> Service:
    # The matches that the lobby starts for a gateway's batch come just behind that batch's moves.
    return Worker("game", settings, Matches, looks_twice=True)

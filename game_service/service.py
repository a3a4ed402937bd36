"""This module creates the game service."""

from game_service.matches import Matches
from shared._network.service import Service
from shared._settings.models import Settings
from shared.streams.worker import Worker


def create(settings: Settings) -> Service:
    # A batch from a gateway can make the lobby start matches. Those arrive just after the moves of
    # that batch, so the worker reads once more before it commits.
    return Worker("game", settings, Matches, reads_twice=True)

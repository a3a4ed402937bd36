"""This module creates the chat service."""

from chat_service.room import Room
from shared._network.service import Service
from shared._settings.models import Settings
from shared.streams.worker import Worker


def create(settings: Settings) -> Service:
    return Worker("chat", settings, Room)

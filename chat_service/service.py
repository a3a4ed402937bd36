from chat_service.room import Room
from shared.service import Service
from shared.settings import Settings
from shared.streams.worker import Worker


def create(settings: Settings) -> Service:
    return Worker("chat", settings, Room)

"""This module creates the lobby service: a worker that runs one lobby for each realm."""

from lobby_service.capacity import Capacity
from shared._monitoring.logs import log
from shared._network.service import Service
from shared._plugins.discovery import collect
from shared._settings.models import Settings
from shared.streams import scripts
from shared.streams.link import Link
from shared.streams.worker import Worker


def create(settings: Settings) -> Service:
    lobbies = collect("lobby_service.realms", "LOBBY")
    capacity = Capacity(settings)
    lapse_ms = int(settings.streams.gateway_lapse_seconds * 1000)

    async def check_capacity_and_gateways(link: Link) -> None:
        await capacity.measure(link)
        for gateway in await link.call("EVALSHA", scripts.REAP, 0, lapse_ms):
            log.warning("a gateway has died; releasing its players", gateway=int(gateway))

    return Worker(
        "lobby",
        settings,
        lambda context: lobbies[context.name](context, capacity),
        check_capacity_and_gateways,
    )

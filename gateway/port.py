"""This module defines what a connection needs from its gateway: its port and a few methods."""

from dataclasses import dataclass
from typing import Any, Protocol

import prometheus_client

from gateway._teams.state import GatewayTeams
from gateway.codec import Codec
from gateway.renderer import Renderer
from shared._messages.common import ClockReading
from shared._settings.models import GatewaySettings
from shared.streams._stream_client import StreamClient


@dataclass(frozen=True, slots=True)
class Port:
    """A port holds what all connections to one TCP port share.

    `realm` names the protocol, and `lobby` is the name of the Redis stream of that realm's lobby.
    """

    realm: str
    lobby: str
    codec: Codec
    renderer: Renderer
    max_clients: float
    refusals: prometheus_client.Counter


class _GatewayInterface(Protocol):
    """A connection uses this part of `gateway.service.Gateway`, which explains the methods."""

    limits: GatewaySettings
    stream_client: StreamClient
    _teams: GatewayTeams

    def admit(self, connection: Any, port: Port, address: str) -> int: ...

    def forget(self, connection: Any, port: Port, address: str) -> None: ...

    def seconds_running_since(self, moment: float) -> float: ...

    def report_clock(self, match: int, reading: ClockReading) -> None: ...

"""What a connection has from its gateway: its port, and a few services."""

from dataclasses import dataclass
from typing import Any, Protocol

import prometheus_client

from gateway.codec import Codec
from gateway.renderer import Renderer
from shared._messages.common import ClockReading
from shared._settings.models import GatewaySettings
from shared.streams._stream_client import StreamClient


@dataclass(frozen=True, slots=True)
class Port:
    realm: str
    lobby: str
    codec: Codec
    renderer: Renderer
    max_clients: float
    refusals: prometheus_client.Counter


class _GatewayInterface(Protocol):
    """`gateway.service.Gateway` says what each of these means."""

    limits: GatewaySettings
    stream_client: StreamClient

    def admit(self, connection: Any, port: Port, address: str) -> int: ...

    def forget(self, connection: Any, port: Port, address: str) -> None: ...

    def attentive_since(self, moment: float) -> float: ...

    def report_clock(self, match: int, reading: ClockReading) -> None: ...

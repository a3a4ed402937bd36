"""This is the codec for the Catan protocol of the software lab at LMU Munich.

The protocol has several versions, called dialects. The `variant` of a port names its dialect.
"""

from games.catan.events import Ended, PlayerShown
from gateway.codec import Codec
from gateway.framing import Framer
from gateway.protocols.catan.framing import ObjectFramer
from gateway.protocols.catan.parsing import Parser
from gateway.protocols.catan.redaction import redact
from gateway.protocols.catan.rendering import Renderer
from shared._messages.common import Event, Message
from shared._settings.models import Settings
from shared.realms.catan.dialects import DIALECTS
from shared.realms.catan.messages import Choose

_NAME_FIELDS: dict[type[Event], tuple[str, ...]] = {
    PlayerShown: ("name",),
    Ended: ("winner_name",),
}


class CatanCodec(Codec):
    naming_command = Choose
    name_fields = _NAME_FIELDS

    def __init__(self, settings: Settings, variant: str) -> None:
        super().__init__(settings, variant)
        dialect = DIALECTS[variant]
        self._parser = Parser(variant)
        self._renderer = Renderer(dialect)
        self.greeting = dialect.line("Hallo", {"Version": "Parlour", "Protokoll": dialect.protocol})

    def framer(self) -> Framer:
        return ObjectFramer(self._parser.begins_message)

    def parse(self, frame: str) -> Message | None:
        return self._parser.parse(frame) if frame.strip() else None

    def render(self, event: Event) -> bytes:
        return self._renderer.render(event)

    def redact(self, frame: str) -> str:
        return redact(frame)

    def match_lost(self) -> bytes:
        return self.render(Ended("aborted"))

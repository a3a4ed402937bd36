"""These are the settings of the section `catan`."""

from typing import Annotated

from pydantic import Field

from shared._plugins.realm import RealmSettings

PortOrOff = Annotated[int, Field(ge=0, le=65535)]
SecondsOrOff = Annotated[float, Field(ge=0, le=31_536_000)]


class CatanSettings(RealmSettings):
    port: PortOrOff = Field(default=8092, description="TCP port of dialect `0.3`; 0 is off")
    port_2016: PortOrOff = Field(default=8093, description="The same for `0.3-2016`")
    port_1_0: PortOrOff = Field(default=8094, description="The same for `1.0`")
    port_1_0_ascii: PortOrOff = Field(default=8095, description="The same for `1.0-ascii`")
    min_players: int = Field(
        default=3, ge=3, le=4, description="Players that a game waits for: 3 or 4"
    )
    ready_seconds: SecondsOrOff = Field(
        default=30,
        description="How long enough ready players wait for one who is not; 0 is for ever",
    )
    turn_seconds: SecondsOrOff = Field(
        default=0, description="Time for each phase of a turn; 0 is off"
    )
    max_turns: int = Field(
        default=0, ge=0, le=1_000_000, description="Turns after which a game is drawn; 0 is off"
    )
    answer_seconds: SecondsOrOff = Field(
        default=2, description="Silence after which a `(KI)` client has declined an offer; 0 is off"
    )
    help_stuck_bots: bool = Field(
        default=True, description="Replace a `(KI)` client's illegal discard or robber move"
    )

    def ports(self) -> dict[str, int]:
        ports = {
            "0.3": self.port,
            "0.3-2016": self.port_2016,
            "1.0": self.port_1_0,
            "1.0-ascii": self.port_1_0_ascii,
        }
        return {dialect: port for dialect, port in ports.items() if port}

"""This module lists RoboRally's drills, and checks a client's answers to the server."""

from collections.abc import Sequence

from games.messages import Action
from games.roborally.messages import Answer
from games.roborally.scenario import built_in_scenarios
from games.roborally.state import Race, RaceOptions
from workbench._game_adapters import GameAdapter
from workbench._game_adapters.roborally import drills
from workbench.drill import Drill

_RACE_GOES_ON = "The race goes on for the others, until GAME_OVER."


class RoboRallyAdapter(GameAdapter[Race]):
    short_match = 3
    # This refusal comes when the server has already made the choice by itself.
    harmless_refusals = ("not_waiting_for_this_choice",)

    def adjust(self, options: RaceOptions) -> None:
        # This course is so long that no robot finishes it in a short match.
        options.scenario = built_in_scenarios()["Grand Assembly"]

    def is_out(self, state: Race, seat: int) -> bool:
        return state.robots[seat].standing in ("arrived", "eliminated")

    def objection(self, state: Race, seat: int, action: Action) -> str | None:
        question = state.open_question(seat)
        if question is None or not isinstance(action, Answer):
            return None
        offered, given = range(len(question.options)), action.indices
        if len(given) == question.picks and all(index in offered for index in given):
            return None
        return (
            f"{question.choice} asked for {question.picks} different indices from 0 to "
            f"{offered[-1]}, and got {','.join(map(str, given[:12])) or 'none'}"
        )

    def drills(self) -> Sequence[Drill[Race]]:
        return [
            drills.LockedRegisters(
                "locked-registers",
                "programs a damaged robot",
                "Damage had locked a register, so it had fewer than five cards to pick, from a "
                "smaller hand. Take the number of picks from each CHOOSE.",
            ),
            drills.OwnPowerDown(
                "power-down",
                "is powered down, and wakes up",
                "Its robot was powered down, so it got no cards, and was then asked "
                "REMAIN_POWERED_DOWN. Answer each CHOOSE by its type, in whatever order they come.",
            ),
            drills.RivalsPowerDown(
                "rival-power-down",
                "races on while rivals are powered down",
                "The rivals powered down. They play no cards then, and it hears them being asked "
                "REMAIN_POWERED_DOWN, which is not for it to answer.",
            ),
            drills.Respawn(
                "respawn",
                "is destroyed, and chooses where to return",
                "Its robot was destroyed, and stood at (null,null). With its archive taken, it "
                "must answer SPAWN_TILE, and then SPAWN_DIRECTION.",
            ),
            drills.RivalFinishes(
                "rival-eliminated",
                "races on when a rival has lost its last life",
                f"PLAYER_DESTROYED named a rival. {_RACE_GOES_ON}",
            ),
            drills.RivalFinishes(
                "rival-arrives",
                "races on when a rival has arrived",
                f"PLAYER_ARRIVED named a rival. {_RACE_GOES_ON}",
                arrives=True,
            ),
        ]

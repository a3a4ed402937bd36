from games.duel import TwoPlayerRules
from workbench.coaches.duel.coach import DuelCoach

COACHES = {TwoPlayerRules: DuelCoach}

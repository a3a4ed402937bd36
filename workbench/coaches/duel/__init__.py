from games.duel import DuelRules
from workbench.coaches.duel.coach import DuelCoach

COACHES = {DuelRules: DuelCoach}

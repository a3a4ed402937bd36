from games.catan.rules import CatanRules
from workbench.coaches.catan.coach import CatanCoach

COACHES = {CatanRules: CatanCoach}

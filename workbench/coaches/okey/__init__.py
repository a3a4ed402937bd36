from games.okey.rules import Okey
from workbench.coaches.okey.coach import OkeyCoach

COACHES = {Okey: OkeyCoach}

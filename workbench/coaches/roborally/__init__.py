from games.roborally.rules import RoboRally
from workbench.coaches.roborally.coach import RoboRallyCoach

COACHES = {RoboRally: RoboRallyCoach}

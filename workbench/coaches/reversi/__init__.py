from games.reversi.rules import Reversi
from workbench.coaches.reversi.coach import ReversiCoach

COACHES = {Reversi: ReversiCoach}

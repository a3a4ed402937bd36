from api_service.answers import Answer
from api_service.answers.hexchess.highscores import find_highscores
from shared.realms.hexchess.messages import ListHighscores

ANSWERS = {ListHighscores: Answer(find_highscores)}

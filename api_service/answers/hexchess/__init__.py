"""This package answers the queries of HexChess clients."""

from api_service.answers import Answer, Answers
from api_service.answers.hexchess.highscores import find_highscores
from shared.realms.hexchess.messages import ListHighscores

ANSWERS = Answers({ListHighscores: Answer(find_highscores)})

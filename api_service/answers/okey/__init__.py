"""This package answers the queries of Okey clients."""

from api_service.answers import Answer, Answers
from api_service.answers.okey.highscores import find_highscores
from shared.realms.okey.messages import Highscores, ListHighscores

ANSWERS = Answers({ListHighscores: Answer(find_highscores, while_sql_is_away=[Highscores([])])})

"""This package answers the queries of RoboRally clients, which ask for replays."""

from api_service.answers import Answer, Answers
from api_service.answers.roborally.archive import file_replays, unfile_replays
from api_service.answers.roborally.queries import get_replay, list_replays
from shared.realms.roborally.messages import GetReplay, ListReplays, notice

ANSWERS = Answers(
    {
        ListReplays: Answer(list_replays, [notice("REPLAYS")]),
        GetReplay: Answer(get_replay, [notice("REPLAY_NOT_FOUND")]),
    },
    after_recording=file_replays,
    on_erasing=unfile_replays,
)
AFTER_RECORDING = file_replays  # This name is released, so other people's code may import it.

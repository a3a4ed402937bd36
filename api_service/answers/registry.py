"""What each realm's package offers."""

from api_service.answers import Answers
from shared._plugins.discovery import modules


def _by_realm() -> dict[str, Answers]:
    found = {}
    for realm, module in modules("api_service.answers", "ANSWERS").items():
        answers = module.ANSWERS
        if not isinstance(answers, Answers):  # the released form: a dict, with its hook beside it
            answers = Answers(answers, after_recording=vars(module).get("AFTER_RECORDING"))
        found[realm] = answers
    return found


BY_REALM = _by_realm()

"""This module collects the `Answers` of all realms (protocols), including those of plug-ins."""

from api_service.answers import Answers
from shared._plugins.discovery import modules


def _by_realm() -> dict[str, Answers]:
    found = {}
    for realm, module in modules("api_service.answers", "ANSWERS").items():
        answers = module.ANSWERS
        # A plug-in may also export a plain dict, with a separate `AFTER_RECORDING` function.
        if not isinstance(answers, Answers):
            answers = Answers(answers, after_recording=vars(module).get("AFTER_RECORDING"))
        found[realm] = answers
    return found


BY_REALM = _by_realm()

"""This module asks players to choose, such as which cards to play.

A batch of questions is asked at once and has one deadline. The other players see the answers only
when all questions of the batch are answered.
"""

from collections.abc import Iterable

from games.contract import Step
from games.roborally.messages import Asked, Chosen, OtherAsked
from games.roborally.state import Question, Race, Stage


def ask(race: Race, stage: Stage, questions: list[Question], step: Step) -> None:
    race.stage, race.questions = stage, questions
    for question in questions:
        name, choice = step.names[question.seat], question.choice
        step.tell(question.seat, Asked(choice, question.picks, question.options))
        if choice == "PROGRAMMING":
            step.tell_others(question.seat, event=OtherAsked(name, choice))
        else:
            asked = OtherAsked(name, choice, question.picks, question.options)
            step.tell_others(question.seat, event=asked)
        if question.settles_itself:
            question.answer = question.options[: question.picks]
            step.announce(_chosen(question, step))
        else:
            step.set_clock(race.timeouts_ms[choice] / 1000)


def settle(question: Question, indices: Iterable[int], step: Step) -> None:
    """Answer the question with the valid indices, and pick any missing options at random."""
    offered = range(len(question.options))
    picked = [index for index in dict.fromkeys(indices) if index in offered][: question.picks]
    while len(picked) < question.picks:
        picked.append(step.chance.choice([index for index in offered if index not in picked]))
    question.answer = tuple(question.options[index] for index in picked)
    step.tell(question.seat, _chosen(question, step))


def reveal(race: Race, step: Step) -> list[Question]:
    """Tell the other players the answers, close the batch and return its questions."""
    questions, race.questions = race.questions, []
    for question in questions:
        if not question.settles_itself:
            step.tell_others(question.seat, event=_chosen(question, step))
    return questions


def _chosen(question: Question, step: Step) -> Chosen:
    return Chosen(step.names[question.seat], question.choice, question.answer or ())

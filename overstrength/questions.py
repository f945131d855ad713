"""What a list leaves open, and only a person can settle, such as which gallon it is in."""

import shlex
from collections.abc import Mapping
from dataclasses import dataclass, field

from lab import Problem
from lab.common.advice import Advice


@dataclass(frozen=True)
class ListQuestion:
    key: str
    """What its answer goes by. Rows that raise the same question have the same key."""
    text: str
    choices: Mapping[str, str]
    """Each possible answer, with what it means."""
    place: str = ""
    """Where it first arose."""
    option: str = ""
    """The command's own option for it, if it has one."""

    def refusal(self) -> Problem:
        ways = (f"{self._given(answer)} ({means})" for answer, means in self.choices.items())
        advice = Advice(f" Give {' or '.join(ways)}.", page="")
        return Problem(self.place, self.text + advice)

    def _given(self, answer: str) -> str:
        if self.option:
            return f"--{self.option} {answer}"
        return f"--answer {shlex.quote(f'{self.key}={answer}')}"


class UnansweredError(Exception):
    """A row cannot go on until a question is answered. The `Interview` knows which."""


@dataclass
class Interview:
    """The answers that someone has given, and the questions that have come up."""

    answers: Mapping[str, str]
    asked: dict[str, ListQuestion] = field(default_factory=dict)

    def answer(self, question: ListQuestion) -> str:
        self.asked.setdefault(question.key, question)
        if not self._is_answered(question):
            raise UnansweredError
        return self.answers[question.key]

    def unanswered(self) -> list[Problem]:
        return [each.refusal() for each in self.asked.values() if not self._is_answered(each)]

    def _is_answered(self, question: ListQuestion) -> bool:
        return self.answers.get(question.key) in question.choices

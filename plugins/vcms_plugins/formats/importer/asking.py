"""Questions about one sheet, and their answers."""

import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from vcms_api import Fault, Question, folded, listing

NumberedRow = tuple[int, Sequence[str]]

HOLDS = "holds"
"""The topic of the question what a sheet holds."""
LEAVE_OUT = "leave the sheet out"
NO_COLUMN = "none of them"
_ROWS_SHOWN = 8


def column_topic(role: str) -> str:
    """Gives the topic of the question which column has a role."""
    return f"{role.replace('_', '-')}-column"


def samples(values: Iterable[str], most: int = 3) -> str:
    """Gives the first few different values, for a sentence."""
    different = list(dict.fromkeys(filter(None, values)))[:most]
    rounded = (re.sub(r"^(\d*\.\d{4})\d{3,}$", r"\1", value) for value in different)
    return ", ".join(value if len(value) <= 30 else f"{value[:27]}..." for value in rounded)


@dataclass
class Asker:
    """Asks about one sheet. While a question is open, reading goes on with its likeliest choice."""

    source: str
    """The name of the sheet."""
    prefix: str
    """What the ids of its questions begin with."""
    answers: Mapping[str, str]
    """The user's answers in this import, by id."""
    remembered: Mapping[str, str] = field(default_factory=dict)
    """The answers that a mapping has kept, by topic."""
    taken: dict[str, str] = field(default_factory=dict)
    """The answers that were needed, by topic."""
    questions: dict[str, Question] = field(default_factory=dict)
    """The open questions, by topic."""
    faults: dict[str, Fault] = field(default_factory=dict)
    """For each open question, a fault that tells it to those who read only errors."""
    first_to_ask: dict[Hashable, "Asker"] = field(default_factory=dict, repr=False)
    """All askers of an import share this. It holds the first to have each doubt that several sheets may share."""

    def id_of(self, topic: str) -> str:
        """Gives the id of this sheet's question on a topic."""
        return f"{self.prefix}.{topic}"

    def answer(self, topic: str) -> str | None:
        """Gives the answer on a topic, whether or not it was asked for."""
        answer = self.answers.get(self.id_of(topic)) or self.remembered.get(topic)
        if answer:
            self.taken[topic] = answer
        return answer or None

    def ask(
        self,
        topic: str,
        text: str,
        choices: Sequence[str],
        *,
        about: Sequence[str] = (),
        rows: Iterable[NumberedRow] = (),
        flag: str = "",
    ) -> str:
        """Gives the answer. Without one, it notes the question and gives the first choice.

        `about` and `rows` show the doubt. `flag` is the option that would settle it too, such as `dates=day-first`.
        """
        answer = self.answer(topic)
        for choice in choices:
            if answer and folded(choice) == folded(answer):
                self.taken[topic] = choice
                return choice
        self.taken.pop(topic, None)
        if topic not in self.questions:
            if self.id_of(topic) in self.answers:
                text = f'"{answer}" is not among the choices. {text}'
            shown = tuple((number, tuple(cells)) for (number, cells), _ in zip(rows, range(_ROWS_SHOWN), strict=False))
            question = Question(
                self.id_of(topic),
                f"{self.source}: {text}",
                tuple(choices),
                source=self.source,
                about=tuple(about),
                rows=shown,
            )
            self.questions[topic] = question
            self.faults[topic] = self._as_fault(question, text, flag)
        return choices[0]

    def ask_with_others(self, doubt: Hashable, topic: str, choices: Sequence[str], addition: str) -> str | None:
        """Joins the question of an earlier sheet with the same doubt, whose text gains the addition.

        It gives the answer, or None if this sheet has to ask for itself. An answer of its own always comes first.
        """
        first = self.first_to_ask.setdefault((topic, doubt), self)
        if first is self or self.id_of(topic) in self.answers or topic in self.remembered:
            return None
        if topic in first.questions:
            question = first.questions[topic]
            if addition not in question.text:
                first.questions[topic] = replace(question, text=f"{question.text} {addition}")
            # The question must stay open even if the first sheet turns out not to count.
            self.questions[topic] = first.questions[topic]
            self.faults[topic] = first.faults[topic]
            return question.choices[0]
        if first.id_of(topic) in self.answers and first.taken.get(topic) in choices:
            self.taken[topic] = first.taken[topic]
            return self.taken[topic]
        return None

    def drop_questions(self, but: str) -> None:
        """Withdraws the questions about a sheet that does not count, other than those whose topic begins so."""
        for topic in [topic for topic in self.questions if not topic.startswith(but)]:
            del self.questions[topic]
            self.faults.pop(topic, None)

    def _as_fault(self, question: Question, text: str, flag: str) -> Fault:
        advice = f"Use --set {flag}." if flag else f"The choices are: {listing(question.choices, 12)}."
        column = question.about[0] if len(question.about) == 1 else None
        row = question.rows[0][0] if question.rows and column else None
        return Fault(f"{text} {advice}", self.source, row, column, question=question.id)

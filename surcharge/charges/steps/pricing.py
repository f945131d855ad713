"""The amounts of a charge's steps on one sewer's means, with their workings."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from lab import InputError, Problem, analyte_name
from lab.common.numbers import plain
from surcharge.arithmetic.syntax import IsChoice, Mention, Node
from surcharge.arithmetic.tables import TableBand
from surcharge.arithmetic.working import Tightness, UnassessedError, Worked, work_out
from surcharge.charges.steps.charge import Steps
from surcharge.facts import Facts
from surcharge.workings import Interim, Line, Mean, Step

LARGEST_AMOUNT = 10**13


@dataclass(frozen=True)
class WholeBill:
    """What steps can ask of the bill that they are on."""

    currency: str
    facts: Facts
    days: int
    months: Fraction
    volume: Callable[[], Fraction]
    line: Callable[[str], Line | None]


def priced_steps(charge: Steps, bill: WholeBill, means: Mapping[str, Mean]) -> list[Step]:
    """One for each billed step, with the unbilled ones that lead up to it."""
    return list(_Run(charge, bill, means).steps())


@dataclass
class _Answer:
    """What a step came to, and what that rested on."""

    outcome: Worked | UnassessedError | InputError | None = None
    steps: list[str] = field(default_factory=list)
    analytes: list[str] = field(default_factory=list)
    left_out: dict[str, tuple[str, ...]] = field(default_factory=dict)
    """The unassessed analytes of each thing that `sum_assessed` went on without, by its title."""

    def worked(self) -> Worked:
        """The figure, or else whatever stopped it, raised again."""
        assert self.outcome is not None
        if isinstance(self.outcome, Exception):
            raise self.outcome
        return self.outcome


class _Run:
    """The `Givens` of one charge on one sewer's means.

    Every step is worked out, in order. One that fails matters only if a billed step reaches it.
    """

    def __init__(self, charge: Steps, bill: WholeBill, means: Mapping[str, Mean]) -> None:
        self.currency = bill.currency
        self.tables: Mapping[str, Sequence[TableBand]] = charge.tables
        self._charge, self._bill, self._means = charge, bill, means
        self._site = next((means[key].site for key in charge.analytes_needed()), "")
        self._answers: dict[str, _Answer] = {}
        for name in charge.order:
            self._current = self._answers[name] = _Answer()
            self._current.outcome = self._outcome(name)

    def _outcome(self, name: str) -> Worked | UnassessedError | InputError:
        step = self._charge.steps[name]
        try:
            worked = work_out(step.value, self)
        except UnassessedError as error:
            return error
        except InputError as error:
            place = self._place(name)
            return InputError(*(p if p.place else Problem(place, p.cause) for p in error.problems))
        return worked

    def look_up(self, mention: Mention) -> Worked:
        key, unit = mention.key, self._charge.shown_in[mention.text]
        if mention.kind == "assessed":
            is_known = self._means[key].value is not None
            return _condition(
                is_known, f"{analyte_name(key)} is {'' if is_known else 'not '}assessed"
            )
        label, value = self._figure(mention)
        if unit.is_condition:
            return _condition(bool(value), f"{label}: {_yes_or_no(value)}")
        figure = unit.show(value, self.currency)
        if mention.kind == "name" and key not in self._bill.facts:
            return Worked(value, figure)
        return Worked(value, f"{label} {figure.removesuffix(f' {label}')}")  # Not "pH 7 pH".

    def _figure(self, mention: Mention) -> tuple[str, Fraction]:
        """Its title, and its value in the base units."""
        key, charge, bill = mention.key, self._charge, self._bill
        if mention.kind == "mean":
            if (mean := self._means[key].value) is None:
                raise UnassessedError(key)
            self._current.analytes.append(key)
            return analyte_name(key), mean
        if mention.kind == "line":
            return _line_amount(key, bill.line(key))
        if key in charge.steps:
            return charge.steps[key].title, self._reach(key).value
        if key in charge.figures:
            return key, charge.figures[key].value
        if key == "volume":
            return key, bill.volume()
        if key in ("days", "months"):
            return key, Fraction(getattr(bill, key))
        return bill.facts.title(key), bill.facts.in_base_units(key)

    def _reach(self, name: str) -> Worked:
        answer = self._answers[name]
        worked, current = answer.worked(), self._current
        current.steps = list(dict.fromkeys([*current.steps, *answer.steps, name]))
        current.analytes = list(dict.fromkeys([*current.analytes, *answer.analytes]))
        current.left_out |= answer.left_out
        return worked

    def has_choice(self, test: IsChoice) -> Worked:
        facts = self._bill.facts
        choice = facts.choice(test.fact)
        return _condition(choice == test.choice, f"{facts.title(test.fact)} is {choice}")

    def leave_out(self, node: Node, error: UnassessedError) -> None:
        step = self._charge.steps.get(node.text)
        title = step.title if step else ", ".join(map(analyte_name, error.analytes))
        self._current.left_out[title] = error.analytes

    def steps(self) -> Iterator[Step]:
        billed = [name for name in self._charge.order if self._charge.steps[name].billed]
        shown = set(billed)
        said = {self._charge.steps[name].title for name in billed}
        for name in billed:
            step, answer = self._charge.steps[name], self._answers[name]
            if isinstance(answer.outcome, UnassessedError):
                yield self._unassessed(step.title, self._section(name), answer.outcome.analytes)
                continue
            yield self._billed(name, [used for used in answer.steps if used not in shown])
            for title, analytes in answer.left_out.items():
                if title not in said:
                    yield self._unassessed(title, self._section(name), analytes)
            shown.update(answer.steps)
            said.update(answer.left_out)

    def _billed(self, name: str, leading_up: Sequence[str]) -> Step:
        step, answer = self._charge.steps[name], self._answers[name]
        worked = answer.worked()
        if cause := _unbillable(worked.value, step.credit):
            raise InputError(Problem(self._place(name), f"{worked.words} {cause}"))
        analytes = tuple(dict.fromkeys(answer.analytes))
        alone = analytes[0] if len(analytes) == 1 else ""
        return Step(
            label=step.title,
            amount=worked.value,
            section=self._section(name),
            arithmetic=worked.words,
            site=self._site,
            analyte=alone,
            mean=self._means[alone].value if alone else None,
            analytes=analytes,
            leading_up=tuple(map(self._interim, leading_up)),
        )

    def _interim(self, name: str) -> Interim:
        worked = self._answers[name].worked()
        unit = self._charge.shown_in[name]
        figure = unit.show(worked.value, self.currency)
        return Interim(
            label=self._charge.steps[name].title,
            section=self._section(name),
            arithmetic=worked.words,
            answer=_yes_or_no(worked.value) if unit.is_condition else figure,
        )

    def _unassessed(self, title: str, section: str, analytes: tuple[str, ...]) -> Step:
        lacking = [self._lacking(analyte) for analyte in analytes]
        return Step(
            label=title,
            amount=None,
            section=section,
            note=f"Not assessed: it needs the mean {' and '.join(lacking)}.",
            site=self._site,
            analyte=analytes[0],
            analytes=analytes,
        )

    def _lacking(self, analyte: str) -> str:
        mean = self._means.get(analyte)
        return analyte_name(analyte) + (f" ({mean.missing})" if mean and mean.missing else "")

    def _place(self, name: str) -> str:
        return f'{self._charge.title}, step "{self._charge.steps[name].title}"'

    def _section(self, name: str) -> str:
        return self._charge.steps[name].section or self._charge.section


def _line_amount(key: str, line: Line | None) -> tuple[str, Fraction]:
    """A line that is not on this bill is nothing. One that was not assessed is not."""
    if line is None:
        return key.replace("_", " ").capitalize(), Fraction(0)
    if not line.assessed:
        raise UnassessedError(*(analyte for step in line.workings for analyte in step.rests_on))
    return line.title, Fraction(line.amount)


def _unbillable(amount: Fraction, may_be_credit: bool) -> str:
    if amount < 0 and not may_be_credit:
        return (
            "is below zero; the tariff should take max(..., 0) there, or say credit = true if it "
            "gives a credit"
        )
    if abs(amount) > LARGEST_AMOUNT:
        return f"is more than {plain(LARGEST_AMOUNT, commas=True)}, which no bill can be"
    return ""


def _condition(holds: bool, words: str) -> Worked:
    return Worked(Fraction(holds), words, Tightness.COMPARISON)


def _yes_or_no(value: Fraction) -> str:
    return "yes" if value else "no"

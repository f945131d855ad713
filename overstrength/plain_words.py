"""Why a bill comes to its amount, in sentences for the customer."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction

from lab import analyte_name
from overstrength.explain import number, shortened, strength_text
from overstrength.step_words import priced_text, sum_as_shown
from surcharge import Bill, Line, Step, money
from surcharge.rates import Counted


def in_plain_words(bill: Bill) -> Iterator[str]:
    for line in bill.lines:
        yield from _line_sentences(line, bill)
    if bill.assessed and not bill.total:
        if any(step.analytes and step.amount is not None for step in _steps(bill)):
            yield "The tariff’s steps come to nothing for this period, as the arithmetic shows."
        else:
            yield "Nothing that was assessed is above the strength at which charges start."
    if bill.unassessed:
        names = ", ".join(map(analyte_name, bill.unassessed))
        yield f"There were too few samples to assess {names}, so nothing is charged for that."


def _steps(bill: Bill) -> Iterator[Step]:
    return (step for line in bill.lines for step in line.workings)


def _line_sentences(line: Line, bill: Bill) -> Iterator[str]:
    charged = [step for step in line.workings if step.amount]
    if not any(step.rests_on for step in charged):
        if line.amount:
            yield _line_in_words(line, bill.currency)
        return
    over_thresholds: dict[tuple[str, str, Fraction | None], list[Step]] = defaultdict(list)
    for step in charged:
        if step.threshold is not None:
            over_thresholds[step.site, step.analyte, step.mean].append(step)
    for steps in over_thresholds.values():
        yield _excess_in_words(steps, line, bill.currency)
    for step in charged:
        if step.threshold is None:
            yield _step_in_words(step, bill)
    if difference := line.amount - sum_as_shown(charged, bill.currency):
        rounding = money(abs(difference), bill.currency)
        more = "more" if difference > 0 else "less"
        yield f"{line.title} is rounded once, which makes it {rounding} {more} than its parts."


def _excess_in_words(tiers: list[Step], line: Line, currency: str) -> str:
    first = tiers[0]
    mean, threshold = (number(each or Fraction(0), 1) for each in (first.mean, first.threshold))
    cost = money(sum_as_shown(tiers, currency), currency)
    return (
        f"{analyte_name(first.analyte)} averaged {mean} mg/L, and the {line.title.lower()} starts "
        f"above {threshold} mg/L. That comes to {cost}."
    )


def _step_in_words(step: Step, bill: Bill) -> str:
    """Such as "Sludge treatment: $561.04. TSS averaged 500 mg/L." """
    averages = []
    for mean in bill.means:
        if mean.site == step.site and mean.analyte in step.rests_on and mean.value is not None:
            strength = strength_text(mean.value, mean.unit, bill.units, 1)
            averages.append(f"{analyte_name(mean.analyte)} averaged {strength}")
    cost = f"{step.label}: {money(step.amount or 0, bill.currency)}."
    return f"{cost} {', and '.join(averages)}." if averages else cost


def _line_in_words(line: Line, currency: str) -> str:
    parts = [
        f"{step.label} ({priced_text(step, currency) or money(step.amount, currency)})"
        for step in line.workings
        if step.amount and step.label != line.title
    ]
    sentences = [f"{line.title}: {money(line.amount, currency)}."]
    if parts:
        sentences.append(f"{'; '.join(parts)}.")
    for step in line.workings:
        # The note of a charge by the day is its list of dates, which belongs in the workings.
        if step.note and step.unit is not Counted.DAY:
            sentences.append(shortened(step.note))
    return " ".join(sentences)

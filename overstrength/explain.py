"""A bill's workings as words and small tables, shared by the terminal, the PDF and the pages."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from fractions import Fraction
from typing import NamedTuple

from lab import analyte_name
from lab.common.numbers import digits, plain
from surcharge import Bill, Line, Mean, Step, money
from surcharge.workings import Used

NOT_ASSESSED = "not assessed"


class TextTable(NamedTuple):
    header: Sequence[str]
    rows: Sequence[Sequence[str]]


class StepText(NamedTuple):
    """One step, in the order in which someone with a calculator would follow it."""

    label: str
    how: str
    priced: str
    amount: str
    section: str


def number(value: Fraction, places: int = 6) -> str:
    return plain(value, places, commas=True)


def total_text(bill: Bill) -> str:
    """The total, unless it is zero only because nothing could be assessed."""
    return money(bill.total, bill.currency) if bill.assessed else NOT_ASSESSED


def line_text(line: Line, currency: str) -> str:
    return money(line.amount, currency) if line.assessed else NOT_ASSESSED


def volume_text(bill: Bill) -> str:
    return "" if bill.volume is None else f"{number(bill.volume)} m³ ({bill.volume_note})"


def step_text(step: Step, bill: Bill) -> StepText:
    several_sewers = len({mean.site for mean in bill.means}) > 1
    label = f"{step.label} at {step.site}" if several_sewers and step.site else step.label
    how = step.arithmetic
    if not how and step.mean is not None and step.threshold is not None:
        how = f"Mean {number(step.mean)} mg/L, threshold {number(step.threshold)} mg/L"
    if how and step.note:
        how += "."
    amount = NOT_ASSESSED if step.amount is None else money(step.amount, bill.currency, 4)
    return StepText(
        label, f"{how} {step.note}".strip(), _priced(step, bill.currency), amount, step.section
    )


def _priced(step: Step, currency: str) -> str:
    if step.quantity is None or step.rate is None:
        return ""
    if not step.unit:
        return f"{money(step.quantity, currency, 4)} × {plain(step.rate * 100)}%"
    unit = step.unit
    if unit[0].isdigit():
        unit = f"({unit})"
    elif unit in ("month", "year", "day", "axle") and step.quantity != 1:
        unit += "s"
    return f"{number(step.quantity)} {unit} × {money(step.rate, currency, 9)}"


def means_by_site(bill: Bill) -> dict[str, list[Mean]]:
    """The means of each sewer for which there is anything to show."""
    sites: dict[str, list[Mean]] = defaultdict(list)
    for mean in bill.means:
        if mean.used or mean.left_out or mean.value is not None:
            heading = f"{mean.site} for {mean.days.words}" if mean.days else mean.site
            sites[heading].append(mean)
    return sites


def _used_text(used: Used) -> str:
    """Such as `<5 (counts as 2.5)`. A figure that counts as itself is not written twice."""
    if used.reported == digits(used.counted):
        return used.reported
    return f"{used.reported} (counts as {plain(used.counted, 6)})"


def samples_used(means: Sequence[Mean]) -> TextTable:
    """A row for each sample and a column for each analyte, in mg/L, closing with the means."""
    cells: dict[tuple[date, str], dict[str, str]] = defaultdict(dict)
    for mean in means:
        for used in mean.used:
            cells[used.date, used.sample][mean.analyte] = _used_text(used)
    rows = [
        [str(day), sample, *(values.get(mean.analyte, "") for mean in means)]
        for (day, sample), values in sorted(cells.items())
    ]
    rows.append(["Mean", "", *map(mean_text, means)])
    return TextTable(["Date", "Sample", *(analyte_name(mean.analyte) for mean in means)], rows)


def mean_text(mean: Mean) -> str:
    if mean.value is None:
        return mean.missing
    origin = "" if mean.origin == "samples" else f" ({mean.origin})"
    return f"{'at least ' if mean.lower_bound else ''}{number(mean.value)}{origin}"


def samples_left_out(means: Sequence[Mean]) -> TextTable:
    results: dict[tuple[date, str, str], list[str]] = defaultdict(list)
    for mean in means:
        for item in mean.left_out:
            name = analyte_name(mean.analyte)
            results[item.date, item.sample, item.reason].append(f"{name} {item.reported}")
    rows = [
        [str(day), sample, ", ".join(values), reason]
        for (day, sample, reason), values in sorted(results.items())
    ]
    return TextTable(["Date", "Sample", "Results", "Why it was left out"], rows)


def mean_notes(means: Sequence[Mean]) -> list[str]:
    return list(dict.fromkeys(mean.note for mean in means if mean.note))


def _line_in_words(line: Line, currency: str) -> str:
    parts = [
        f"{step.label} ({_priced(step, currency) or money(step.amount, currency)})"
        for step in line.workings
        if step.amount and step.label != line.title
    ]
    sentences = [f"{line.title}: {money(line.amount, currency)}."]
    if parts:
        sentences.append(f"{'; '.join(parts)}.")
    for step in line.workings:
        # The note of a charge by the day is its list of dates, which belongs in the workings.
        if step.note and step.unit != "day":
            sentences.append(step.note)
    return " ".join(sentences)


def in_plain_words(bill: Bill) -> Iterator[str]:
    """Why the bill comes to this amount, a sentence at a time."""
    for line in bill.lines:
        analytes: dict[tuple[str, str, Fraction | None], list[Step]] = defaultdict(list)
        for step in line.workings:
            if step.analyte and step.amount:
                analytes[step.site, step.analyte, step.mean].append(step)
        for (_, analyte, _), steps in analytes.items():
            mean, threshold = steps[0].mean or Fraction(0), steps[0].threshold or Fraction(0)
            cost = money(sum(step.amount or 0 for step in steps), bill.currency)
            yield (
                f"{analyte_name(analyte)} averaged {number(mean, 1)} mg/L, and the "
                f"{line.title.lower()} starts above {number(threshold, 1)} mg/L. "
                f"That comes to {cost}."
            )
        if line.amount and not analytes:
            yield _line_in_words(line, bill.currency)
    if bill.assessed and not bill.total:
        yield "Nothing that was assessed is above the strength at which charges start."
    if bill.unassessed:
        names = ", ".join(map(analyte_name, bill.unassessed))
        yield f"There were too few samples to assess {names}, so nothing is charged for that."

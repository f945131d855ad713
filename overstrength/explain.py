"""A bill's totals and samples as words and small tables, for the terminal, PDFs and pages."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from lab import analyte_name
from lab.common.numbers import as_decimal, plain
from lab.display_units import METRIC, DisplayUnits
from lab.units import Dimension
from surcharge import Bill, Line, Mean, money
from surcharge.currencies import sign_of
from surcharge.workings import Used

NOT_ASSESSED = "not assessed"
LONG_FIGURE = re.compile(r"(?<![\d.])(?:\d[\d,]*\.\d{6,}|\d[\d,]+\.\d{5})(?!\d)")
"""A recurring figure as a bill keeps it: 1,687.083333, or 215.61043 where the sixth was a 0."""


class TextTable(NamedTuple):
    header: Sequence[str]
    rows: Sequence[Sequence[str]]


def number(value: Fraction, places: int = 6) -> str:
    return plain(value, places, commas=True)


def readable(value: Fraction, digits: int = 4) -> str:
    """To two decimals, or to more where a small figure needs them for its significant digits.

    >>> readable(Fraction(20245, 12)), readable(Fraction(1, 300)), readable(Fraction(800))
    ('1,687.08', '0.003333', '800')
    """
    return number(value, max(2, digits - 1 - as_decimal(value).adjusted()))


def shortened(text: str, digits: int = 6) -> str:
    """A text with each of its long figures made readable.

    >>> shortened("(1,687.083333 − 300) mg/L at $0.12345")
    '(1,687.08 − 300) mg/L at $0.12345'
    """
    return LONG_FIGURE.sub(lambda long: readable(figure_in(long[0]), digits), text)


def figure_in(text: str) -> Fraction:
    return Fraction(text.replace(",", ""))


def total_text(bill: Bill) -> str:
    """The total, unless it is zero only because nothing could be assessed."""
    return money(bill.total, bill.currency) if bill.assessed else NOT_ASSESSED


def totals_text(amounts: Iterable[tuple[str, Decimal]]) -> str:
    """Amounts added up within each currency: `$12.00 + ¥300`, or `$12.00 CAD + $3.00 USD`."""
    sums: dict[str, Decimal] = defaultdict(Decimal)
    for currency, amount in amounts:
        sums[currency] += amount
    texts = {currency: money(amount, currency) for currency, amount in sums.items()}
    signs = [sign_of(currency) for currency in sums]
    for currency, sign in zip(sums, signs, strict=True):
        if sign and signs.count(sign) > 1:
            texts[currency] += f" {currency}"
    return " + ".join(texts.values())


def line_text(line: Line, currency: str) -> str:
    return money(line.amount, currency) if line.assessed else NOT_ASSESSED


def volume_text(bill: Bill) -> str:
    if bill.volume is None:
        return ""
    return f"{shortened(bill.units.volume_words(bill.volume))} ({bill.volume_note})"


def strength_text(
    value: Fraction, unit: str, units: DisplayUnits, places: int | None = None
) -> str:
    """A figure in an analyte's standard unit, as `1,200 mg/L`, `149 °F` or `pH 5.5`."""
    if unit == Dimension.PH:
        return f"pH {_figure(value, unit, units, places)}"
    return f"{_figure(value, unit, units, places)} {shown_unit(unit, units)}".rstrip()


def shown_unit(unit: str, units: DisplayUnits) -> str:
    """Of the units of analytes, a tariff chooses only that of temperature."""
    return units.temperature if unit == Dimension.TEMPERATURE else unit


def _figure(value: Fraction, unit: str, units: DisplayUnits, places: int | None = None) -> str:
    if unit == Dimension.TEMPERATURE:
        value = units.converted(value, Dimension.TEMPERATURE)
    return readable(value) if places is None else number(value, places)


def omitted_text(bill: Bill) -> str:
    """Which lines only the whole bill has."""
    if not bill.omitted:
        return ""
    titles = ", ".join(dict.fromkeys(line.title for line in bill.omitted))
    return f"Left out, with any fee on them, because this is not the whole bill: {titles}."


def means_by_site(bill: Bill) -> dict[str, list[Mean]]:
    """The means of each sewer for which there is anything to show."""
    sites: dict[str, list[Mean]] = defaultdict(list)
    for mean in bill.means:
        if mean.used or mean.left_out or mean.value is not None:
            heading = f"{mean.site} for {mean.days.words}" if mean.days else mean.site
            sites[heading].append(mean)
    return sites


def _used_text(used: Used, unit: str, units: DisplayUnits) -> str:
    """Such as `800`, or `<5 (counts as 2.5)`."""
    if shown_unit(unit, units) != unit:
        return _figure(Fraction(used.counted), unit, units)
    if used.is_qualified:
        return f"{used.reported} (counts as {plain(used.counted, 6)})"
    return used.reported


def titled_with_unit(title: str, means: Sequence[Mean]) -> str:
    """A table's title. It says mg/L once for the columns that name no unit of their own."""
    its_units = {mean.unit for mean in means}
    if Dimension.CONCENTRATION not in its_units:
        return title
    return f"{title}, in mg/L" if len(its_units) == 1 else f"{title}, in mg/L unless stated"


def _column(mean: Mean, units: DisplayUnits) -> str:
    name = analyte_name(mean.analyte)
    if mean.unit in (Dimension.CONCENTRATION, Dimension.PH, ""):
        return name
    return f"{name} ({shown_unit(mean.unit, units)})"


def samples_used(means: Sequence[Mean], units: DisplayUnits = METRIC) -> TextTable:
    """A row for each sample and a column for each analyte, closing with the means."""
    cells: dict[tuple[date, str], dict[str, str]] = defaultdict(dict)
    for mean in means:
        for used in mean.used:
            cells[used.date, used.sample][mean.analyte] = _used_text(used, mean.unit, units)
    rows = [
        [str(day), sample, *(values.get(mean.analyte, "") for mean in means)]
        for (day, sample), values in sorted(cells.items())
    ]
    rows.append(["Mean", "", *(mean_text(mean, units) for mean in means)])
    return TextTable(["Date", "Sample", *(_column(mean, units) for mean in means)], rows)


def mean_text(mean: Mean, units: DisplayUnits) -> str:
    if mean.value is None:
        return mean.missing
    origin = "" if mean.origin == "samples" else f" ({mean.origin})"
    figure = _figure(mean.value, mean.unit, units)
    return f"{'at least ' if mean.lower_bound else ''}{figure}{origin}"


def samples_left_out(means: Sequence[Mean]) -> TextTable:
    results: dict[tuple[date, str, str], list[str]] = defaultdict(list)
    for mean in means:
        name = _column(mean, METRIC)  # These are as they were reported.
        for item in mean.left_out:
            results[item.date, item.sample, item.reason].append(f"{name} {item.reported}")
    rows = [
        [str(day), sample, ", ".join(values), reason]
        for (day, sample, reason), values in sorted(results.items())
    ]
    return TextTable(["Date", "Sample", "Results", "Why it was left out"], rows)


def mean_notes(means: Sequence[Mean]) -> list[str]:
    return list(dict.fromkeys(mean.note for mean in means if mean.note))

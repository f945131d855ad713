"""Findings as people read them, shared by the terminal, the notice and the pages."""

from collections.abc import Callable, Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from lab import Result, analyte_name
from lab.common.numbers import Number, plain
from lab.display_units import DisplayUnits
from limits import Basis, Finding
from limits.kinds import FLOW_UNIT, LOAD_UNIT
from limits.shown import in_shown_unit
from overstrength.explain import TextTable

FINDING_HEADER = ("Site", "Sample", "Date", "Analyte", "Result", "Limit", "Status", "Section")

_DIGITS_OF_A_LOAD = 5


class Averaged(NamedTuple):
    """A result that went into an average or a load."""

    result: Result
    flow: Fraction | None = None
    """In m³, for a load."""
    load: Fraction | None = None
    """In kg."""


def as_shown(finding: Finding, units: DisplayUnits) -> Finding:
    """In a utility's units. A load is rounded, unless that takes it to its limit or across."""
    shown = finding.shown_in(units)
    if not shown.basis.is_load:
        return shown
    short = _short(shown.value)
    on_the_same_side = short.compare(shown.limit) == shown.value.compare(shown.limit)
    return shown._replace(value=short) if on_the_same_side else shown


def _short(load: Decimal) -> Decimal:
    """1085.2842 is 1085.3, and no whole number is cut."""
    return Decimal(plain(load, max(0, _DIGITS_OF_A_LOAD - 1 - load.adjusted())))


def value_words(finding: Finding) -> str:
    """`<0.5 mg/L`."""
    return finding.qualifier + finding.with_unit(finding.figures[0])


def verdict(finding: Finding) -> str:
    """`exceeds`, `indeterminate` or `provisional`."""
    return "provisional" if finding.provisional else finding.status.value


def long_date(day: date) -> str:
    return f"{day:%B} {day.day}, {day.year}"


def days_words(finding: Finding, day_words: Callable[[date], str]) -> str:
    """A month's or a week's finding is dated on its last day, when nobody need have sampled."""
    if finding.basis in (Basis.MONTHLY_AVERAGE, Basis.MONTHLY_LOAD):
        return f"{finding.date:%B %Y}"
    if finding.basis is Basis.WEEKLY_AVERAGE:
        return f"Week to {day_words(finding.date)}"
    return day_words(finding.date)


def finding_cells(finding: Finding) -> list[str]:
    """A row under `FINDING_HEADER`."""
    kind, (value, limit) = finding.particulars.kind, finding.figures
    figure = f"{finding.side if finding.strict else finding.bound} {limit:f}"
    if kind and kind.only:
        figure = f"{kind.only} {figure}"
    return [
        finding.site,
        finding.sample,
        str(finding.date),
        finding.name,
        f"{finding.qualifier}{value:f} {finding.unit}",
        "prohibited" if finding.prohibited else figure,
        verdict(finding),
        finding.section,
    ]


def working_table(averaged: Sequence[Averaged], units: DisplayUnits) -> TextTable:
    """What an average or a load was worked out from. An average has no flows."""
    header = ["Sampled", "Sample", "Analyte", "Result"]
    if any(each.flow is not None for each in averaged):
        header += ["Flow", "Load"]
    return TextTable(header, [_working_row(each, units) for each in averaged])


def _working_row(averaged: Averaged, units: DisplayUnits) -> list[str]:
    result, flow, load = averaged
    row = [str(result.sample.date), result.sample.id, analyte_name(result.analyte)]
    if result.value is None:
        row.append("not detected")
    else:
        row.append(result.qualifier + _words(*in_shown_unit(result.value, result.unit, units), 9))
    if flow is not None:
        row.append(_words(*in_shown_unit(flow, FLOW_UNIT, units), 6))
        mass, unit = in_shown_unit(load or 0, LOAD_UNIT, units)
        row.append("" if load is None else result.qualifier + _words(_short(mass), unit, 18))
    return row


def _words(figure: Number, unit: str, places: int) -> str:
    return f"{plain(figure, places, commas=True)} {unit}".strip()

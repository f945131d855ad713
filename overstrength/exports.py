"""Findings and bills as rows, for CSV, Excel and JSON."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction

from lab.common.numbers import plain
from limits import Finding
from overstrength.spreadsheets import Cell
from surcharge import Bill, Step

Labelled = tuple[Mapping[str, str], Bill]
"""A bill, with fields such as its account to put before its own."""

FINDING_COLUMNS = (
    "site",
    "sample",
    "date",
    "analyte",
    "qualifier",
    "value",
    "unit",
    "bound",
    "limit",
    "status",
    "basis",
    "section",
    "note",
    "name",
    "limit_kind",
    "strict",
    "provisional",
)
WORKINGS_COLUMNS = (
    "site",
    "period",
    "line",
    "line_amount",
    "item",
    "mean",
    "threshold",
    "quantity",
    "unit",
    "rate",
    "amount",
    "section",
    "note",
    "total",
    "warnings",
    "arithmetic",
)


def finding_row(finding: Finding) -> list[Cell]:
    return [getattr(finding, column) for column in FINDING_COLUMNS]


def bills_table(bills: Sequence[Labelled]) -> tuple[list[str], list[list[Cell]]]:
    """A header, and the workings of every bill."""
    labels = list(bills[0][0]) if bills else []
    rows = [[*fields.values(), *row] for fields, bill in bills for row in _workings_rows(bill)]
    return [*labels, *WORKINGS_COLUMNS], rows


def _workings_rows(bill: Bill) -> Iterator[list[Cell]]:
    """A row for each step of each line. What could not be assessed has no amount."""
    opening: list[Cell] = [bill.site, str(bill.period)]
    closing: list[Cell] = [bill.total if bill.assessed else None, " ".join(bill.warnings)]
    if not bill.lines:
        blanks = [None] * (len(WORKINGS_COLUMNS) - len(opening) - len(closing) - 1)
        yield [*opening, *blanks, *closing, None]
    for line in bill.lines:
        for step in line.workings:
            yield [
                *opening,
                line.key,
                line.amount if line.assessed else None,
                step.label,
                _figure(step.mean),
                _figure(step.threshold),
                _figure(step.quantity),
                step.unit,
                step.rate,
                _figure(step.amount),
                step.section,
                step.note,
                *closing,
                _arithmetic(step),
            ]


def _arithmetic(step: Step) -> str:
    interims = [
        f"{each.label}: {each.arithmetic}, which is {each.answer}." for each in step.leading_up
    ]
    return " ".join([*interims, step.arithmetic])


def _figure(value: Fraction | None) -> Decimal | None:
    return None if value is None else Decimal(plain(value))

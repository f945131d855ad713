"""Bills as pandas tables: their lines, or the steps of their workings."""

from collections.abc import Iterable, Iterator
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from lab.common.frames import EXACT, FLOAT, TEXT, YES_NO, frame_of
from lab.common.numbers import as_decimal
from lab.common.problems import listed
from surcharge.workings import Bill, Line

if TYPE_CHECKING:
    import pandas as pd

_OF_THE_BILL = {"site": TEXT, "period": TEXT, "tariff": TEXT, "currency": TEXT}
_OF_A_LINE = {"key": TEXT, "title": TEXT, "amount": EXACT, "assessed": YES_NO, "note": TEXT}
_OF_A_STEP = {
    "key": TEXT,
    "label": TEXT,
    "analyte": TEXT,
    "mean": FLOAT,
    "threshold": FLOAT,
    "load_kg": FLOAT,
    "quantity": FLOAT,
    "unit": TEXT,
    "rate": EXACT,
    "amount": EXACT,
    "section": TEXT,
    "note": TEXT,
}


def to_frame(
    bills: Bill | Iterable[Bill] | Iterable[Line], *, steps: bool = False
) -> "pd.DataFrame":
    """A row for each line of one bill or of many or, with `steps`, for each step of their workings.

    Money stays in decimals, so that the lines add up to the totals.
    """
    rows = []
    for of_the_bill, line in _lines(bills):
        own_rows = _step_rows(line) if steps else [_line_row(line)]
        rows += [of_the_bill | row for row in own_rows]
    return frame_of(rows, _OF_THE_BILL | (_OF_A_STEP if steps else _OF_A_LINE))


def _lines(bills: object) -> Iterator[tuple[dict[str, Any], Line]]:
    """Each line, with what its bill says of it. A line that comes alone has blanks for that."""
    given = [bills] if isinstance(bills, Bill) else bills
    either: Any = Bill | Line
    for item in listed(given, either, "a Bill, a list of bills, or a bill's lines"):
        if isinstance(item, Line):
            yield dict.fromkeys(_OF_THE_BILL, ""), item
            continue
        of_the_bill = {name: str(getattr(item, name)) for name in _OF_THE_BILL}
        for line in item.lines:
            yield of_the_bill, line


def _line_row(line: Line) -> dict[str, Any]:
    return {name: getattr(line, name) for name in _OF_A_LINE}


def _step_rows(line: Line) -> Iterator[dict[str, Any]]:
    for step in line.workings:
        row = asdict(step) | {"key": line.key, "load_kg": step.kilograms}
        if step.amount is not None:
            row["amount"] = as_decimal(step.amount)
        if not step.site:
            del row["site"]  # It is the whole account's.
        yield row

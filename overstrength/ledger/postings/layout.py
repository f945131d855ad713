"""The shape in which a utility's billing system takes its postings."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cache
from typing import Literal

from pydantic import TypeAdapter
from sqlalchemy import select
from sqlmodel import col

from lab import InputError, Problem
from lab.common.rule_files import RuleFile, validate
from lab.display_units import DisplayUnits
from overstrength.spreadsheets import is_harmless
from overstrength.store.tables import StoredLayout
from overstrength.store.work import Snapshot

RowPer = Literal["line", "account", "rate"]

FIELDS = {
    "account": "Account number",
    "name": "Account name",
    "amount": "Amount",
    "currency": "Currency",
    "code": "Fee code",
    "line": "Line",
    "description": "Description",
    "number": "Bill number",
    "revision": "Revision",
    "period_start": "First day",
    "period_end": "Last day",
    "issued": "Day of issue",
    "batch": "Batch number",
    "text": "Fixed text",
    "rate": "Rate per unit of volume",
    "unit": "Unit of volume",
    "volume": "Billed volume",
    "surcharge": "Surcharge that the rate stands for",
}
"""What a column can hold."""

BILLING_FIELDS = (
    *("number", "account", "name", "period_start", "period_end", "revision", "issued"),
    *("line", "description", "amount", "currency"),
)
"""The columns of `export billing`."""

RATE_FIELDS = ("rate", "unit", "volume", "surcharge")
SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|"}
MOST_RATE_DECIMALS = 12

_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
# "DD-MMM-YY" has three parts, and "YYYYMM" two.
_DATE_PART = re.compile("YYYY|YY|MMM|MM|M|DD|D")


@dataclass(frozen=True)
class PostingColumn:
    holds: str
    """One of `FIELDS`."""
    heading: str = ""
    text: str = ""
    """What a column of fixed text has in every row."""


@dataclass(frozen=True)
class PostingLayout:
    """By default, that of `export billing`. Stored batches hold one, so fields are only added."""

    row_per: RowPer = "line"
    chosen_columns: tuple[PostingColumn, ...] = ()
    """With none, it has the usual ones."""
    has_headings: bool = True
    separator: str = ","
    decimal_comma: bool = False
    date_form: str = ""
    """Such as MM/DD/YYYY. With none, dates are ISO, and the day of issue has its time too."""
    codes: Mapping[str, str] = field(default_factory=dict)
    """The billing system's fee code for each line's key."""
    rate_unit: str = "m³"
    rate_decimals: int = 6
    rate_lines: tuple[str, ...] = ()
    """The lines that a rate stands for. With none, those that are priced on strength."""

    @property
    def usual_fields(self) -> tuple[str, ...]:
        code = ("code",) if self.codes else ()
        rate = RATE_FIELDS if self.row_per == "rate" else ()
        return (*BILLING_FIELDS, *code, *rate)

    @property
    def columns(self) -> tuple[PostingColumn, ...]:
        return self.chosen_columns or tuple(map(PostingColumn, self.usual_fields))

    @property
    def header(self) -> list[str]:
        return [column.heading or column.holds for column in self.columns]

    def has(self, name: str) -> bool:
        return any(column.holds == name for column in self.columns)


def date_text(day: date, form: str) -> str:
    """June 9, 2025 is `09-JUN-25` in the form DD-MMM-YY, and `6/9/2025` in M/D/YYYY."""
    parts = {
        "YYYY": f"{day.year:04}",
        "YY": f"{day.year % 100:02}",
        "MMM": _MONTHS[day.month - 1],
        "MM": f"{day.month:02}",
        "M": str(day.month),
        "DD": f"{day.day:02}",
        "D": str(day.day),
    }
    return _DATE_PART.sub(lambda part: parts[part[0]], form)


def layout_words(layout: PostingLayout) -> dict[str, str]:
    """Each choice under its name, for the terminal and the audit trail."""
    separators = {sign: name for name, sign in SEPARATORS.items()}
    return {
        "rows": layout.row_per,
        "columns": ", ".join(map(_column_words, layout.columns)),
        "headings": "yes" if layout.has_headings else "no",
        "separator": separators[layout.separator],
        "decimal_comma": "yes" if layout.decimal_comma else "no",
        "dates": layout.date_form or "ISO",
        "codes": ", ".join(f"{line}={code}" for line, code in layout.codes.items()) or "none",
        "rate_unit": layout.rate_unit,
        "rate_decimals": str(layout.rate_decimals),
        "rate_lines": ", ".join(layout.rate_lines) or "those priced on strength",
    }


def _column_words(column: PostingColumn) -> str:
    held = f"text:{column.text}" if column.holds == "text" else column.holds
    return f"{held}={column.heading}" if column.heading else held


def layout_of(snapshot: Snapshot) -> PostingLayout:
    newest = select(col(StoredLayout.text)).order_by(col(StoredLayout.id).desc()).limit(1)
    text = snapshot.session.scalar(newest)
    return _adapter().validate_json(text) if text else PostingLayout()


def layout_json(layout: PostingLayout) -> str:
    return _adapter().dump_json(layout).decode()


@cache
def _adapter() -> TypeAdapter[PostingLayout]:
    return TypeAdapter(PostingLayout)


def checked(layout: PostingLayout) -> PostingLayout:
    """The layout in its standard spellings, or refused with every mistake."""
    layout = replace(
        layout,
        date_form=layout.date_form.strip().upper(),
        codes={line: code.strip() for line, code in layout.codes.items() if code.strip()},
        rate_unit=_volume_unit(layout.rate_unit),
    )
    if mistakes := [*_column_mistakes(layout), *_other_mistakes(layout)]:
        raise InputError(*mistakes)
    return layout


def _volume_unit(spelling: str) -> str:
    return validate(DisplayUnits, {"volume": spelling}, RuleFile("The rate's unit", "")).volume


def _column_mistakes(layout: PostingLayout) -> Iterator[Problem]:
    for number, column in enumerate(layout.columns, start=1):
        place = f"Column {number}"
        if column.holds not in FIELDS:
            yield Problem(place, f'"{column.holds}" should be one of {", ".join(FIELDS)}')
        elif column.holds in RATE_FIELDS and layout.row_per != "rate":
            yield Problem(place, f'"{column.holds}" is only for rows that give a rate')
        yield from _text_mistakes(place, column.heading)
        yield from _text_mistakes(place, column.text)
    for needed in ("account", "rate" if layout.row_per == "rate" else "amount"):
        if not layout.has(needed):
            yield Problem("Columns", f"one of them must hold the {FIELDS[needed].lower()}")


def _other_mistakes(layout: PostingLayout) -> Iterator[Problem]:
    if layout.separator not in SEPARATORS.values():
        yield Problem("Separator", f'"{layout.separator}" should be one of {", ".join(SEPARATORS)}')
    if layout.date_form and not _is_date_form(layout.date_form):
        cause = f'"{layout.date_form}" should be like MM/DD/YYYY, YYYYMMDD or DD-MMM-YY'
        yield Problem("Date form", cause)
    if not 0 <= layout.rate_decimals <= MOST_RATE_DECIMALS:
        yield Problem("The rate's decimals", f"should be from 0 to {MOST_RATE_DECIMALS}")
    for line, code in layout.codes.items():
        yield from _text_mistakes(f"The fee code for {line}", code)


def _is_date_form(form: str) -> bool:
    """A year and a month, perhaps a day, and only punctuation between them."""
    parts = "".join(sorted(part[0] for part in _DATE_PART.findall(form)))
    between = set(_DATE_PART.sub("", form))
    return parts in ("DMY", "MY") and between <= set("-/. ") and form[0].isalpha()


def _text_mistakes(place: str, text: str) -> Iterator[Problem]:
    """The layout's own text is written just as it is."""
    if not text.isprintable():
        yield Problem(place, "cannot hold a tab, a line break or another control character")
    elif not is_harmless(text):
        yield Problem(place, f'"{text}" would run as a formula in a spreadsheet')

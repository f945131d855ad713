"""A table's columns, and what each holds, going by its heading."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import reduce

from lab.heading_units import multiplier_in, split_unit
from lab.reading.certificates.wording import (
    has_a,
    heads_no_results,
    is_a,
    is_placeholder,
    role_of,
)
from lab.reading.files.pdf_lines import Word
from lab.reading.layouts.headings import DATE_ROLES, NAMING_ROLES, SAMPLE_ROLES, Headings
from lab.reading.parsing.values import is_any_unit

LIMIT_AND_UNIT = "limit and unit"


@dataclass(frozen=True, eq=False)
class PdfColumn:
    box: Word
    """The heading, and the width that it takes up."""
    role: str
    caption: str = ""
    """What the heading says besides its role, such as a sample's name over `Result`."""
    details: dict[str, str] = field(default_factory=dict)
    """What holds for each result in it, by role."""


@dataclass(frozen=True, eq=False)
class Head:
    columns: tuple[PdfColumn, ...]
    """From left to right."""
    lines: range
    """The positions of its lines on the page."""

    def having(self, *roles: str) -> list[PdfColumn]:
        return [column for column in self.columns if column.role in roles]

    @property
    def samples(self) -> list[dict[str, str]]:
        """What holds for each column of results."""
        return [column.details for column in self.having("value")]

    @property
    def names_samples(self) -> bool:
        """Whether its samples run across."""
        return any(column.details.keys() & (NAMING_ROLES | DATE_ROLES) for column in self.columns)

    @property
    def is_control(self) -> bool:
        """A table of samples may have a column of recoveries too, but it has no spikes."""
        own = (c for c in self.columns if not c.details.keys() & NAMING_ROLES)
        return any(has_a(column.box.text, "control_column") for column in own)


def column_role(text: str, headings: Headings) -> str:
    return LIMIT_AND_UNIT if is_a(text, "limit_and_unit") else role_of(text, headings)


def _column(stack: list[Word], headings: Headings) -> PdfColumn:
    """The role is the whole heading's, or else that of one of its lines."""
    parts = sorted(stack, key=lambda word: word.top)
    box = reduce(Word.joined, parts)
    named = [part.text for part in parts if not (is_any_unit(part.text) and stack[1:])]
    named = [text for text in named if not is_placeholder(text)]
    units = [part.text.strip("()[]") for part in parts if stack[1:] and is_any_unit(part.text)]
    name = " ".join(named)
    unit = " ".join(filter(None, [multiplier_in(name), *(units or [split_unit(name)[1]])]))
    details = {"unit": unit} if unit else {}
    if role := column_role(name, headings):
        return PdfColumn(box, role, details=details)
    if headings.analyte(name):
        return PdfColumn(box, "", caption=name, details=details)
    # `Analysis` over `Units` heads units.
    for text in sorted(named, key=lambda text: column_role(text, headings) == "analyte"):
        rest = " ".join(other for other in named if other != text)
        role = column_role(text, headings)
        is_another = role == "value" and heads_no_results(rest)  # `Guideline` over `Value`.
        is_another |= role == "limit" and is_a(rest, "multiplier")  # `RL` over `Mult`.
        if role and role not in SAMPLE_ROLES and not is_another:
            return PdfColumn(box, role, caption=rest, details=details)
    return PdfColumn(box, "", caption=name, details=details)


def _with_analytes_across(columns: list[PdfColumn], headings: Headings) -> list[PdfColumn]:
    """Where each row is a sample, a column headed `BOD (mg/L)` holds that analyte's results."""
    roles = {column.role for column in columns}
    if "analyte" in roles or columns[0].role not in NAMING_ROLES | DATE_ROLES:
        return columns
    return [
        replace(column, role="value", details=column.details | {"analyte": column.caption})
        if not column.role and (headings.analyte(column.caption) or column.details)
        else column
        for column in columns
    ]


def _with_names(columns: list[PdfColumn], headings: Headings) -> list[PdfColumn]:
    """One column names the analytes, though it may have no heading, or their group's."""
    if named := [column for column in columns if column.role == "analyte"]:
        if len(named) == sum(column.role == "value" for column in columns):
            return columns  # Tables side by side.
        best = named[headings.roles([column.box.text for column in named]).get("analyte", [0])[0]]
        return [replace(c, role="context") if c in named and c is not best else c for c in columns]
    first = columns[0]
    if first.role in NAMING_ROLES | DATE_ROLES:
        return columns
    if not first.role:
        return [replace(first, role="analyte"), *columns[1:]]
    unheaded = first.box._replace(text="", left=-1e6, right=first.box.left - 4 * first.box.em)
    return [PdfColumn(unheaded, "analyte"), *columns]


def _with_lab_numbers(columns: list[PdfColumn]) -> list[PdfColumn]:
    """Beside `Client ID`, a `Sample ID` is the lab's."""
    roles = [column.role for column in columns]
    if "sample" in roles or not any(is_a(column.box.text, "clients_name") for column in columns):
        return columns
    return [replace(c, role="sample") if is_a(c.box.text, "either_name") else c for c in columns]


def columns_of(stacks: Sequence[list[Word]], headings: Headings) -> tuple[PdfColumn, ...]:
    """From each column's lines of heading."""
    columns = _with_lab_numbers([_column(stack, headings) for stack in stacks])
    return tuple(_with_names(_with_analytes_across(columns, headings), headings))

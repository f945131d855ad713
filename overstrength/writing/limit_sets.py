"""A limit set as a form, and the file that a filled form comes to."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from lab import InputError, Problem
from lab.bases import split_basis
from lab.common.numbers import figure
from lab.common.problems import attempt, refuse, reworded
from lab.common.rule_documents import RuleDocument
from lab.common.rule_files import RuleFile, Table, merged
from lab.own_analytes import OwnAnalytes
from lab.units import Dimension
from limits import LimitSet
from limits.kinds import FLOW
from limits.limit import LIMIT_KINDS
from limits.limit_set import limit_shelf, limits_from
from overstrength.writing.analytes import AnalyteNames, analyte_names, own_analytes_of
from overstrength.writing.boxes import (
    ENDS,
    MASS_UNIT,
    SHORT_NAME,
    SOURCE,
    STARTS,
    TEMPERATURE_UNIT,
    UNITS,
    VOLUME_UNIT,
    Box,
    BoxNames,
    Filled,
    Holds,
    fill,
    names_of,
    naming_boxes,
    settle_name,
    with_unit,
)
from overstrength.writing.kept import kept

LIMITS_TITLE = Box("Title", ("title",), required=True, hint="What notices call it.")
RESAMPLE = Box("Days until a new sample is due (optional)", ("resample_days",), Holds.COUNT, None)
USUAL_SECTION = "Section of the bylaw"
_HEADING = (LIMITS_TITLE, RESAMPLE, SHORT_NAME, SOURCE, STARTS, ENDS, *UNITS)
_NOT_A_TARIFF = "penalties = {}  # changes none, and tells this file from a tariff of its name\n"
_LIMITS = ("version", "limits")
_KIND = re.compile(rf"\b(?:{'|'.join(LIMIT_KINDS)})\b")  # max, or daily_load


@dataclass(frozen=True)
class LimitRow:
    """One figure, as it is written or typed. An analyte's section is on its first row."""

    analyte: str
    kind: str = "max"
    figure: str = ""
    section: str = ""


@dataclass(frozen=True)
class LimitSetForm:
    """What there is to fill in."""

    document: RuleDocument
    own: OwnAnalytes
    analytes: AnalyteNames
    rows: tuple[LimitRow, ...]

    def box_name(self, analyte: str, kind: str) -> str:
        """`Zinc monthly average`."""
        return f"{self.analytes[analyte]} {LIMIT_KINDS[kind].label.lower()}"

    def row_at(self, position: int, analyte: str) -> LimitRow:
        """What the file has there. It is blank for a new row, or one given another analyte."""
        is_written = position < len(self.rows) and self.rows[position].analyte == analyte
        return self.rows[position] if is_written else LimitRow(analyte)

    def like(self, analyte: str, kind: str, units: Filled) -> str:
        """A figure in the unit that a bare one takes: that of the file's, or else the usual."""
        for row in self.rows:
            if (row.analyte, row.kind) == (analyte, kind) and row.figure:
                return row.figure.lstrip("<> ")
        if LIMIT_KINDS[kind].basis.is_load:
            return f"0 {units[MASS_UNIT]}/d"
        if analyte == FLOW:
            return f"0 {units[VOLUME_UNIT]}/d"
        unit = self.own.unit_of(self.own.goes_by.get(analyte, analyte))
        if unit == Dimension.TEMPERATURE:
            return f"0 {units[TEMPERATURE_UNIT]}"
        return "0" if unit == Dimension.PH else f"0 {unit}".strip()


@dataclass(frozen=True)
class LimitSetAnswers:
    """What was filled in. Boxes that are not mentioned stay as they are."""

    rows: Sequence[LimitRow]
    filled: Filled = field(default_factory=dict)
    section: str = ""
    """For the limits that name none of their own."""


def limits_document(lineage: Sequence[RuleFile]) -> RuleDocument:
    """A limit set's files, ready to be changed."""
    document = RuleDocument.of(lineage, limit_shelf(), lambda old, new, *_: merged(old, new))
    is_begun_here = len(document.files) > len(lineage)
    return document.with_text(document.file.text + _NOT_A_TARIFF) if is_begun_here else document


def limit_set_form(document: RuleDocument) -> LimitSetForm:
    own, limits = own_analytes_of(document), document.table()["version"]["limits"]
    names = analyte_names(own) | {FLOW: "Flow"}
    for key, limit in limits.items():
        name = limit.get("name") or names.get(key, key)
        names[key] = f"{name} as {limit['basis']}" if limit.get("basis") else name
    rows = (
        LimitRow(
            analyte, kind, "" if LIMIT_KINDS[kind].outright else str(written), limit["section"]
        )
        for analyte, limit in limits.items()
        for kind, written in limit.items()
        if kind in LIMIT_KINDS
    )
    return LimitSetForm(document, own, names, tuple(rows))


def written_limit_set(
    form: LimitSetForm, answers: LimitSetAnswers, taken: Collection[str] = ()
) -> LimitSet:
    """The limit set, whose last file is the one to store. Each mistake is named by its box.

    It may not have any of the names that are `taken`.
    """
    table = form.document.table()
    problems = list(fill(table, answers.filled))
    attempt(problems, settle_name, table, taken)
    rows = [row for row in answers.rows if row.analyte]
    problems += _mistakes(form, rows, answers.section)
    refuse(problems)
    table["version"]["limits"] = _limits(form, rows, answers.section, table)
    with naming_boxes(names_of(_HEADING) | _box_names(form, rows)):
        try:
            return limits_from(form.document.changed_to(table).files)
        except InputError as error:
            raise reworded(error, _with_kinds_in_words) from None


def _with_kinds_in_words(cause: str) -> str:
    """`grab_min 9 is above max 5` becomes `grab minimum 9 is above maximum 5`."""
    return _KIND.sub(lambda found: LIMIT_KINDS[found[0]].label.lower(), cause)


def _mistakes(form: LimitSetForm, rows: Sequence[LimitRow], section: str) -> Iterator[Problem]:
    if not rows:
        yield Problem("Analyte 1", "is required")
    for position, row in enumerate(rows):
        name = form.box_name(row.analyte, row.kind)
        earlier = [each.kind for each in rows[:position] if each.analyte == row.analyte]
        if row.kind in earlier:
            yield Problem(name, "has more than one row")
        if row.analyte == "flash_point" and LIMIT_KINDS[row.kind].bound == "max":
            yield Problem(name, "a low flash point is the danger, so choose a minimum")
        if not (row.figure.strip() or LIMIT_KINDS[row.kind].outright):
            yield Problem(name, "is required")
        if not (earlier or row.section.strip() or section.strip()):
            yield Problem(USUAL_SECTION, "is required, unless each limit has its own")


def _limits(form: LimitSetForm, rows: Sequence[LimitRow], section: str, table: Table) -> Table:
    """A limit's other keys, such as its members or its basis, stay with it."""
    before, units = table["version"]["limits"], {box: box.read(table) for box in UNITS}
    figures: dict[str, Table] = {}
    sections: dict[str, str] = {}
    for row in rows:
        was = before.get(row.analyte, {}).get(row.kind)
        written = _figure(row, form.like(row.analyte, row.kind, units))
        figures.setdefault(row.analyte, {})[row.kind] = was if str(was) == row.figure else written
        sections.setdefault(row.analyte, row.section.strip() or section.strip())
    limits = {}
    for analyte, own in figures.items():
        others = {k: v for k, v in before.get(analyte, {}).items() if k not in LIMIT_KINDS}
        if "prohibited" not in own:
            others.pop("prohibited_by", None)
        limits[analyte] = others | _with_basis_apart(own) | {"section": sections[analyte]}
    return limits


def _with_basis_apart(figures: Table) -> Table:
    """`1 mg/L as H2S` is a figure and the limit's basis, if all of its figures say so."""
    split = {kind: split_basis(str(each), in_unit=True) for kind, each in figures.items()}
    basis, *others = {basis for _, basis in split.values()}
    if others or not basis:
        return figures
    return {kind: rest for kind, (rest, _) in split.items()} | {"basis": basis}


def _figure(row: LimitRow, like: str) -> str | Decimal | bool:
    """`< 5` is `< 5 mg/L`, and a pH is written as a number."""
    if LIMIT_KINDS[row.kind].outright:
        return True
    typed = row.figure.strip()
    if typed.startswith(("<", ">")):
        return f"{typed[0]} {with_unit(typed[1:], like)}"
    written = with_unit(typed, like)
    try:
        return figure(written)
    except InputError:
        return written


def _box_names(form: LimitSetForm, rows: Sequence[LimitRow]) -> BoxNames:
    names: BoxNames = {("permit",): "A permit in the file"}
    for row in rows:
        names[*_LIMITS, row.analyte] = form.analytes[row.analyte]
        names[*_LIMITS, row.analyte, row.kind] = form.box_name(row.analyte, row.kind)
    return names


def kept_of_limit_set(form: LimitSetForm) -> list[str]:
    """What the form cannot change."""
    more = [
        f"The note or special rule on {form.analytes[analyte]}"
        for analyte, limit in form.document.table()["version"]["limits"].items()
        if limit.keys() - {*LIMIT_KINDS, "section"}
    ]
    return kept(form.document, [_LIMITS, *(box.path for box in _HEADING)], more)

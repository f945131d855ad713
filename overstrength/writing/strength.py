"""A charge on strength as a table of analytes, thresholds and rates."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from lab import Problem
from lab.common.problems import attempt, located, refuse
from lab.common.rule_files import Table
from lab.common.toml_editing import KeyPath
from lab.units import Dimension, measure
from overstrength.writing.analytes import AnalyteNames
from overstrength.writing.boxes import Box, BoxNames, Holds, with_unit

_ROWS_UNDER = {"formula": "analytes", "tiered": "tiers", "banded": "bands"}
_READINGS = {"marginal": "Each tier at its own rate", "whole": "All at the highest tier reached"}
_COMBINED = {"sum": "Every analyte", "highest": "Only the costliest analyte"}
_NO_THRESHOLD = "0 mg/L"


@dataclass(frozen=True)
class StrengthRow:
    """As it is written or typed. An analyte has a row for each of its tiers."""

    analyte: str
    above: str = ""
    rate: str = ""


@dataclass(frozen=True)
class StrengthTable:
    key: str
    title: str
    kind: str
    rows: tuple[StrengthRow, ...]
    """Those that the file has."""

    @property
    def path(self) -> KeyPath:
        return "version", "charges", self.key

    @property
    def rows_path(self) -> KeyPath:
        return *self.path, _ROWS_UNDER[self.kind]

    @property
    def has_tiers(self) -> bool:
        return self.kind != "formula"

    @property
    def section_box(self) -> Box:
        return Box("Section of the bylaw", (*self.path, "section"), required=True)

    @property
    def further_boxes(self) -> list[Box]:
        path, hint = self.path, "Such as 8.34 lb/million US gal. Left blank, it is exact."
        boxes = [
            Box("Its line on a statement", (*path, "title"), required=True),
            Box("Charge for", (*path, "combine"), Holds.CHOICE, "sum", choices=_COMBINED),
            Box("The bylaw’s mass for 1 mg/L", (*path, "constant"), default=None, hint=hint),
        ]
        if self.kind == "tiered":
            reading = (*path, "reading")
            boxes.append(
                Box("Price the excess", reading, Holds.CHOICE, "marginal", False, _READINGS)
            )
        return boxes

    def row_at(self, position: int, analyte: str) -> StrengthRow:
        """What the file has there. It is blank for a new row, or one given another analyte."""
        is_written = position < len(self.rows) and self.rows[position].analyte == analyte
        return self.rows[position] if is_written else StrengthRow(analyte)

    def like(self, written: StrengthRow, mass: str) -> StrengthRow:
        """Figures in the units that bare ones take in a row: its own, or else the table's."""
        rate = next((row.rate for row in (written, *self.rows) if row.rate), f"0 $/{mass}")
        return StrengthRow(written.analyte, written.above or _NO_THRESHOLD, rate)


def strength_tables(table: Table) -> Iterator[StrengthTable]:
    for key, charge in table["version"]["charges"].items():
        if under := _ROWS_UNDER.get(charge["kind"]):
            rows = (
                StrengthRow(analyte, tier.get("above", _NO_THRESHOLD), tier["rate"])
                for analyte, written in charge[under].items()
                for tier in (written if isinstance(written, list) else [written])
            )
            yield StrengthTable(key, charge_title(charge), charge["kind"], tuple(rows))


def charge_title(charge: Table) -> str:
    """With the accounts that it is for: `Fixed rate (class commercial)`."""
    conditions = "; ".join(
        f"{fact} {values if isinstance(values, str) else ' or '.join(values)}"
        for fact, values in charge.get("when", {}).items()
    )
    title: str = charge.get("label") or charge["title"]
    return f"{title} ({conditions})" if conditions else title


def row_name(earlier: Sequence[StrengthRow], analyte: str, names: AnalyteNames) -> str:
    """`BOD`, and for its next row `BOD tier 2`."""
    number = sum(row.analyte == analyte for row in earlier) + 1
    return f"{names[analyte]} tier {number}" if number > 1 else names[analyte]


@dataclass(frozen=True)
class _NamedRow:
    name: str
    above: str
    rate: str


def rows_written(
    strength: StrengthTable, rows: Sequence[StrengthRow], was: Table, names: AnalyteNames, mass: str
) -> tuple[Table, BoxNames]:
    """The rows as the file holds them, and their boxes' names. A row with no analyte is none.

    `was` is what the file held, whose other keys stay with their analytes.
    """
    by_analyte: dict[str, list[_NamedRow]] = defaultdict(list)
    for position, row in enumerate(rows):
        if row.analyte:
            like = strength.like(strength.row_at(position, row.analyte), mass)
            name = row_name(rows[:position], row.analyte, names)
            above, rate = with_unit(row.above, like.above), with_unit(row.rate, like.rate)
            by_analyte[row.analyte].append(_NamedRow(name, above, rate))
    refuse([*_missing(strength, rows, names), *_blank(by_analyte)])
    written: Table = {}
    boxes: BoxNames = {}
    problems: list[Problem] = []
    for analyte, tiers in by_analyte.items():
        path = (*strength.rows_path, analyte)
        boxes[path] = names[analyte]
        if strength.has_tiers:
            written[analyte] = attempt(problems, _tiers, tiers, was.get(analyte, []))
        else:
            written[analyte] = _term(tiers[0], was.get(analyte, {}))
        for index, tier in enumerate(tiers):
            at = (*path, index) if strength.has_tiers else path
            boxes |= {(*at, "above"): f"{tier.name} threshold", (*at, "rate"): f"{tier.name} rate"}
    refuse(problems)
    return written, boxes


def _missing(
    strength: StrengthTable, rows: Sequence[StrengthRow], names: AnalyteNames
) -> Iterator[Problem]:
    counts = Counter(row.analyte for row in rows if row.analyte)
    if not counts:
        yield Problem("Analyte 1", "is required")
    for analyte, count in counts.items():
        if count > 1 and not strength.has_tiers:
            cause = "has more than one row; for rates that step up, start from tiers"
            yield Problem(names[analyte], cause)


def _blank(by_analyte: dict[str, list[_NamedRow]]) -> Iterator[Problem]:
    for tiers in by_analyte.values():
        for tier in tiers:
            if not tier.above:
                yield Problem(f"{tier.name} threshold", "is required")
            if not tier.rate:
                yield Problem(f"{tier.name} rate", "is required")


def _term(row: _NamedRow, was: Table) -> Table:
    term = was | {"rate": row.rate}
    if row.above != was.get("above", _NO_THRESHOLD):
        term["above"] = row.above
    return term


def _tiers(rows: Sequence[_NamedRow], was: list[Table]) -> list[Table]:
    """Each tier ends where the next starts."""
    levels = []
    for row in rows:
        with located(f"{row.name} threshold"):
            levels.append(measure(row.above, Dimension.CONCENTRATION))
    for row, (lower, upper) in zip(rows[1:], pairwise(levels), strict=True):
        if upper <= lower:
            refuse([Problem(f"{row.name} threshold", "should be above that of the tier before")])
    if [(row.above, row.rate) for row in rows] == [(tier["above"], tier["rate"]) for tier in was]:
        return was
    closed = [{"above": a.above, "up_to": b.above, "rate": a.rate} for a, b in pairwise(rows)]
    return [*closed, {"above": rows[-1].above, "rate": rows[-1].rate}]

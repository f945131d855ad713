"""Lines of text that are not acted on, but bear on the results, and so are quoted in a warning.

Note: May 13 results are invalid          a withdrawal
Note: phosphorus is reported as PO4       a basis, and an analyte
All results are in ug/L                   a unit other than the table's
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from lab.bases import split_basis
from lab.common.text import excerpt
from lab.heading_units import split_unit
from lab.names import ParsedName, identify
from lab.reading.files.grid import Grid, TextRow
from lab.reading.layouts.headings import Headings
from lab.reading.layouts.table import RoleTable
from lab.reading.parsing.dates import looks_like_date
from lab.records import Source
from lab.spellings import WordSet, bag, entries
from lab.units import Dimension, is_unit, same_spelling
from lab.vocabulary import mentions

_MOST_QUOTED = 5
_KEY = re.compile(r"(?:(?i:notes?|key|legend):? )?([^\s=:]+)(?: ?[=:] ?| [-–] )(.+)")
"""A term and its meaning.

>>> _KEY.fullmatch("Key: R = Rejected").groups()
('R', 'Rejected')
"""


def _units_in(text: str) -> list[str]:
    """
    >>> _units_in("Metals (ug/L), others in mg/L.")
    ['ug/L', 'mg/L']
    """
    pieces = re.findall(r"[^\s,;:.()\[\]]{3,}", text)
    return [piece for piece in pieces if is_unit(piece, Dimension.CONCENTRATION)]


def _is_key(cells: TextRow) -> bool:
    """Whether a line only explains a flag, a unit or an abbreviation.

    >>> [_is_key([line]) for line in ("R = Rejected", "COD: chemical oxygen demand", "COD: void")]
    [True, True, False]
    """
    if not (found := _KEY.fullmatch(" = ".join(cells))):
        return False
    term, meaning = found.groups()
    if key := identify(term).key if len(term) > 1 else "":
        return identify(meaning).key == key and not identify(meaning).basis
    return bool(_units_in(term)) or (term.isalpha() and term.isupper() and len(term) < 4)


def _is_part_of_a_table(cells: TextRow, headings: Headings) -> bool:
    """As a header is, or a sample's row with no result.

    >>> [_is_part_of_a_table(row, headings) for row in (["Date", "BOD", "Notes"], ["Note", "Void"])]
    [True, False]
    """
    if headings.role(cells[0].partition(":")[0]) == "remark":
        return False
    if len(cells) > 2 and any(map(headings.role, cells)):
        return True
    return len(cells) > 1 and any(map(looks_like_date, cells))


@dataclass(frozen=True)
class _Contents:
    """What a note has to speak of to matter."""

    spellings: list[WordSet]
    """Of the tables' analytes, but for symbols such as `As`, which are words too."""
    units: list[str]
    """The units of concentration that the tables state."""

    @classmethod
    def of(cls, tables: Iterable[RoleTable]) -> "_Contents":
        names: set[ParsedName] = set()
        stated: set[str] = set()
        above: set[str] = set()
        for table in tables:
            rows = table.holds_results()
            names.update(map(identify, table["analyte"].only(rows).values))
            stated.update(table["unit"].only(rows).values)
            above.update(split_unit(title)[1] for title in table["section"].only(rows).values)
        stated.update(name.unit for name in names)
        known = (entries()[name.key] for name in names if name.key)
        spellings = (spelling for entry in known for spelling in entry.spellings)
        return cls(
            spellings=[each for each in spellings if len("".join(each)) > 2 or "ph" in each],
            units=_units_in(" ".join(stated)) or _units_in(" ".join(above)),
        )

    def are_spoken_of(self, line: str) -> bool:
        said = bag(line)
        if split_basis(line)[1] or any(spelling <= said for spelling in self.spellings):
            return True
        return not all(map(self._is_the_only_unit, _units_in(line)))

    def _is_the_only_unit(self, unit: str) -> bool:
        return bool(self.units) and all(same_spelling(unit, own) for own in self.units)


def _notes(
    lines: Mapping[int, TextRow], tables: list[RoleTable], foot: float, headings: Headings
) -> Iterator[tuple[int, str]]:
    """Above the row `foot`, a line is a title unless it is worded as a note.

    A lone `Phosphorus as PO4` is a note under a wide table, and elsewhere a row with no result.
    """
    contents, is_wide = None, all(table.understood.layout == "wide" for table in tables)
    for number, cells in lines.items():
        if _is_part_of_a_table(cells, headings):
            continue
        line = " ".join(cells)
        withdraws = mentions(line, "withdrawal_in_a_note")
        if not (withdraws or number > foot or is_worded_as_a_note(line)) or _is_key(cells):
            continue
        gives_basis = is_wide and len(cells) == 1 and split_basis(line)[1]
        is_a_row = any(map(headings.analyte, cells)) and not gives_basis
        if not withdraws and (is_a_row or headings.details([cells])):
            continue
        contents = contents or _Contents.of(tables)
        if withdraws or contents.are_spoken_of(line):
            yield number, line


def is_worded_as_a_note(line: str) -> bool:
    """
    >>> [is_worded_as_a_note(line) for line in ("* Zinc rerun", "Zinc was rerun", "Zinc by ICP")]
    [True, True, False]
    """
    return line.startswith(("*", "†")) or mentions(line, "note")


def _warnings(source: Source, notes: Iterable[tuple[int, str]]) -> Iterator[str]:
    """A note that comes again is quoted once, and withdrawals come first."""
    rows: dict[str, int] = {}
    for number, line in notes:
        rows.setdefault(line, number)
    lines = sorted(rows, key=lambda line: not mentions(line, "withdrawal_in_a_note"))
    for line in lines[:_MOST_QUOTED]:
        yield f'{source.at(rows[line])}: this note was not acted on: "{excerpt(line)}"'
    if rest := [rows[line] for line in lines[_MOST_QUOTED:]]:
        yield f"{source.at(min(rest))}: {len(rest):,} more notes, from here on, were not acted on"


def notes_around(table: RoleTable, lines: Mapping[int, TextRow], headings: Headings) -> list[str]:
    """Warnings of the notes among the `lines` of a table's sheet, which go by their rows."""
    foot = table.frame.index[table["value"].where(bool)].max()
    return list(_warnings(table.understood.source, _notes(lines, [table], foot, headings)))


def notes_on(sheet: Grid, tables: list[RoleTable], headings: Headings) -> list[str]:
    """Warnings of the notes on a sheet that has no table, about the workbook's `tables`."""
    filled = ([cell for cell in row if cell] for row in sheet.head)
    lines = {sheet.number(at): cells for at, cells in enumerate(filled) if len(cells) <= 2}
    return list(_warnings(sheet.source, _notes(lines, tables, sheet.number(-1), headings)))

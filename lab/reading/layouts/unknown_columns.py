"""Columns whose headings are not known, but whose cells would change a result if passed over."""

from collections.abc import Callable, Collection

from lab.names import says_kind
from lab.reading.files.grid import Grid, TextRow
from lab.reading.layouts.headings import Headings, RoleColumns
from lab.reading.parsing.values import is_any_unit, read_flags
from lab.text import words
from lab.vocabulary import mentions, says

_MOST_DISTINCT = 40
_LONGEST_KIND = 4


def _are_kinds(cells: Collection[str]) -> bool:
    short = (cell for cell in cells if len(cell.split()) <= _LONGEST_KIND)
    named = [cell for cell in short if says_kind(cell) or says(cell, "composite")]
    return 2 * len(named) >= len(cells) or set(map(words, cells)) == {"c", "g"}


def _are_sample_types(cells: Collection[str]) -> bool:
    return any(says(cell, "control_cell") for cell in cells)


def _are_units(cells: Collection[str]) -> bool:
    return 2 * sum("/" in cell and is_any_unit(cell) for cell in cells) >= len(cells)


def _are_fractions(cells: Collection[str]) -> bool:
    dissolved = [cell for cell in cells if says(cell, "dissolved") or says(cell, "filtered_basis")]
    known = [cell for cell in cells if cell in dissolved or says(cell, "total")]
    is_spelled = any(len(cell) > 3 for cell in dissolved)
    return is_spelled and all(cell in known or says(cell, "whole_sample") for cell in cells)


def _are_flags(cells: Collection[str]) -> bool:
    marks = [read_flags(cell) for cell in cells if len(cell) < 20 and not {"<", ">"} <= set(cell)]
    is_wordless = not any(character.isdigit() for cell in cells for character in cell)
    return is_wordless and any(m.sign and not m.unknown for m in marks)


_TESTS: dict[str, Callable[[Collection[str]], bool]] = {
    "sample_type": _are_sample_types,
    "collection": _are_kinds,
    "unit": _are_units,
    "fraction": _are_fractions,
    "flag": _are_flags,
}


def with_unknown_columns(
    roles: RoleColumns, body: Grid, header: TextRow, headings: Headings
) -> RoleColumns:
    """The roles, with those that the cells of other columns make plain.

    Only a long table's columns can be about a result, and a flag has to stand near its value.
    """
    found = {role: list(numbers) for role, numbers in roles.items()}
    for number, heading in enumerate(header):
        if headings.role(heading) or headings.analyte(heading) or mentions(heading, "about_limits"):
            continue
        cells = set(body.column(number).values[: _MOST_DISTINCT + 1]) - {"", heading}
        if not 0 < len(cells) < _MOST_DISTINCT:
            continue
        wanted = {"sample_type", "collection"}
        if "value" in roles:
            wanted |= {"unit", "fraction"} - found.keys()
            wanted |= {"flag"} if abs(number - roles["value"][0]) <= 2 else set()
        if role := next((r for r, test in _TESTS.items() if r in wanted and test(cells)), ""):
            found.setdefault(role, []).append(number)
    return found

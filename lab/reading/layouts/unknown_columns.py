"""Columns whose headings are not known, but whose cells would change a result if passed over."""

from collections.abc import Callable, Collection

from lab.common.text import words
from lab.names import says_kind
from lab.reading.files.grid import Grid, TextRow
from lab.reading.layouts.headings import Headings, RoleColumns
from lab.reading.parsing.values import is_any_unit, read_flags
from lab.vocabulary import made_of, mentions, says

_MOST_DISTINCT = 40
_LONGEST_KIND = 4


def _are_kinds(cells: Collection[str]) -> bool:
    """Half of them name a kind, or they are all C and G.

    >>> _are_kinds({"Grab", "24 h composite", "other"}), _are_kinds({"C", "G"})
    (True, True)
    """
    short = (cell for cell in cells if len(cell.split()) <= _LONGEST_KIND)
    named = [cell for cell in short if says_kind(cell) or says(cell, "composite")]
    return 2 * len(named) >= len(cells) or set(map(words, cells)) == {"c", "g"}


def _are_sample_types(cells: Collection[str]) -> bool:
    """One mark of quality control is enough.

    >>> _are_sample_types({"Routine", "Field blank"})
    True
    """
    return any(says(cell, "control_cell") for cell in cells)


def _are_statuses(cells: Collection[str]) -> bool:
    """One plainly withdraws its row, or one may do so while the others say that theirs stand.

    >>> _are_statuses({"Level 2", "Rejected"}), _are_statuses({"Replaced", "Cleaned"})
    (True, False)
    """
    if any(says(cell, "withdrawal") for cell in cells):
        return True
    withdrawn = {cell for cell in cells if says(cell, "withdrawn")}
    others = set(cells) - withdrawn
    return bool(withdrawn) and all(made_of(cell, "not_final", "standing") for cell in others)


def _are_units(cells: Collection[str]) -> bool:
    """Half of them are units with a slash.

    >>> _are_units({"mg/L", "pH"}), _are_units({"C", "F"})
    (True, False)
    """
    return 2 * sum("/" in cell and is_any_unit(cell) for cell in cells) >= len(cells)


def _are_fractions(cells: Collection[str]) -> bool:
    """All of them are fractions, and "dissolved" is spelled out.

    >>> _are_fractions({"Total", "Dissolved"}), _are_fractions({"T", "F"})
    (True, False)
    """
    dissolved = {cell for cell in cells if says(cell, "dissolved") or says(cell, "filtered_basis")}
    if not any(len(cell) > 3 for cell in dissolved):
        return False
    others = set(cells) - dissolved
    return all(says(cell, "total") or says(cell, "whole_sample") for cell in others)


def _are_flags(cells: Collection[str]) -> bool:
    """None has a digit, and one means below or above a limit.

    >>> _are_flags({"<", "="}), _are_flags({"<5"})
    (True, False)
    """
    if any(map(str.isdigit, "".join(cells))):
        return False
    for cell in cells:
        has_both_signs = "<" in cell and ">" in cell
        if len(cell) < 20 and not has_both_signs:
            marks = read_flags(cell)
            if marks.sign and not marks.unknown:
                return True
    return False


def _are_remarks(cells: Collection[str]) -> bool:
    """One casts doubt on its row.

    >>> _are_remarks({"Cloudy", "Taken at the wrong manhole"}), _are_remarks({"Cloudy"})
    (True, False)
    """
    return any(mentions(cell, "withdrawal_in_a_note") for cell in cells)


_TESTS: dict[str, Callable[[Collection[str]], bool]] = {
    "sample_type": _are_sample_types,
    "status": _are_statuses,
    "collection": _are_kinds,
    "unit": _are_units,
    "fraction": _are_fractions,
    "flag": _are_flags,
}


def role_of_cells(cells: Collection[str]) -> str:
    """The role that some filled cells make plain, or nothing."""
    return next((role for role, fits in _TESTS.items() if fits(cells)), "")


def _open_roles(number: int, roles: RoleColumns) -> set[str]:
    """Only a long table's columns can be about a result, and a flag has to stand near its value."""
    possible = {"sample_type", "collection"}
    if number not in roles.get("remark", ()):  # A note such as `Replaced` may be about a pump.
        possible.add("status")
    if "value" in roles:
        possible |= {"unit", "fraction"} - roles.keys()
        if abs(number - roles["value"][0]) <= 2:
            possible.add("flag")
    return possible


def with_unknown_columns(
    roles: RoleColumns, body: Grid, header: TextRow, headings: Headings
) -> RoleColumns:
    """The roles, with those that the cells of other columns make plain."""
    found = {role: list(numbers) for role, numbers in roles.items()}
    for number, heading in enumerate(header):
        is_free = headings.role(heading) in ("", "remark")  # `Notes` may hold `Field blank`.
        if not is_free or headings.analyte(heading) or mentions(heading, "about_limits"):
            continue
        cells = set(body.column(number).values[: _MOST_DISTINCT + 1]) - {"", heading}
        if not 0 < len(cells) < _MOST_DISTINCT:
            continue
        possible = _open_roles(number, found)
        for role, fits in _TESTS.items():
            if role in possible and fits(cells):
                found.setdefault(role, []).append(number)
                break
        else:  # The first column also holds the titles and notes that stand alone.
            if number and not headings.role(heading) and _are_remarks(cells):
                found.setdefault("remark", []).append(number)
    return found

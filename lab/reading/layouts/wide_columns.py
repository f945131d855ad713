"""Which of a wide table's columns hold results, and which flags, limits and units go with each."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain

from lab.flows import daily_flow
from lab.heading_units import split_unit
from lab.names import identify
from lab.reading.files.grid import Grid
from lab.reading.layouts.headings import (
    SAMPLE_ROLES,
    Headings,
)
from lab.reading.layouts.signs import are_qualifiers, is_sign
from lab.reading.layouts.table import (
    ANNOTATIONS,
    COMPANIONS,
    meant_role,
)
from lab.reading.layouts.wide_flags import attach_annotations, attach_bare
from lab.reading.layouts.wide_header import WideColumn
from lab.reading.parsing.values import looks_like_value
from lab.vocabulary import mentions

_OF_A_RESULT = (*COMPANIONS, *ANNOTATIONS)


def _halves(name: str) -> Iterator[tuple[str, str]]:
    """Each way to part a heading in two.

    >>> list(_halves("BOD lab_flag"))
    [('BOD', 'lab_flag'), ('BOD lab', 'flag')]
    """
    for gap in re.finditer(r"[\s_.]+|-", name[:100]):
        yield name[: gap.start()], name[gap.end() :]


def owner_and_role(name: str, headings: Headings) -> tuple[str, str]:
    """Split the heading of a companion column into the analyte and the role.

    >>> owner_and_role("BOD qualifier", headings), owner_and_role("Flag_BOD", headings)
    (('BOD', 'flag'), ('BOD', 'flag'))
    """
    for left, right in _halves(name):
        for owner, rest in ((left, right), (right, left)):
            role = headings.role(rest)
            if role and meant_role(role) in _OF_A_RESULT and not headings.role(owner):
                return owner, role
    return "", ""


def _holds_results(heading: WideColumn, cells: list[str], headings: Headings) -> bool:
    """A known analyte does, and so does any other column of measurements that is not a label.

    >>> _holds_results(WideColumn("Widgetium"), ["4", "<2", "lost"], headings)
    True
    >>> _holds_results(WideColumn("Invoice"), ["4", "5"], headings)
    False
    """
    if heading.role or not heading.name:
        return False
    if headings.analyte(heading.name):
        return True
    if mentions(heading.name, "not_results"):
        return False
    numbers = sum(map(looks_like_value, cells))
    return bool(heading.unit) or numbers * 2 > len(cells)


def groups_are_places(columns: Iterable[WideColumn]) -> bool:
    """They are if one analyte stands under two groups, as BOD under `MH-1` and under `MH-2`."""
    groups: dict[str, set[str]] = {}
    for column in columns:
        groups.setdefault(identify(column.name).text, set()).add(column.group)
    return any(len(found) > 1 for found in groups.values())


def _flows_as_rows(columns: list[WideColumn], headings: Headings) -> list[int]:
    """One flow in a clear unit holds for its whole row. Others are each weighed like a result."""
    flows = [number for number, column in enumerate(columns) if column.role == "flow"]
    if len(flows) != 1:
        return flows
    flow = columns[flows[0]]
    if flow.group and groups_are_places(column for column in columns if not column.role):
        return flows
    has_units = any(column.role == "flow_unit" for column in columns)
    return [] if has_units or daily_flow(headings.flow_unit(flow.name, flow.flow_header)) else flows


def _columns_named(owner: str, columns: list[WideColumn], headings: Headings) -> Iterator[int]:
    """The columns of results that the `BOD` of `BOD qualifier` may mean, such as `BOD5 (mg/L)`."""
    bare_name = split_unit(owner)[0].lower()
    analyte = headings.analyte(owner)
    for number, column in enumerate(columns):
        has_name = split_unit(column.name)[0].lower() == bare_name
        has_analyte = bool(analyte) and headings.analyte(column.name) == analyte
        if (has_name or has_analyte) and not owner_and_role(column.name, headings)[1]:
            yield number


def _attach_named(columns: list[WideColumn], headings: Headings) -> set[int]:
    """Give each column such as `BOD qualifier` to the nearest analyte that it names."""
    attached = set()
    for number, column in enumerate(columns):
        if column.role:
            continue
        owner, role = owner_and_role(column.name, headings)
        if not role:
            continue
        if role != "limit" and headings.analyte(column.name) and column.unit:
            continue  # A known analyte with a unit is a column of results in its own right.
        if owners := list(_columns_named(owner, columns, headings)):
            nearest = min(owners, key=lambda n: abs(n - number))
            columns[nearest].add_companion(role, number)
            column.role = role
            attached.add(number)
    return attached


def _attach_unannounced(
    columns: list[WideColumn], cells: list[list[str]], headings: Headings
) -> set[int]:
    """A column of `<` holds flags under any heading. One such as `BOD rmk` names its analyte.

    `U` and `J` may be anything under a heading that names none, such as `Operator`.
    """
    coded = {n for n, column in enumerate(columns) if not column.role and are_qualifiers(cells[n])}
    attached = set()
    for number in sorted(coded):
        column = columns[number]
        if mentions(column.name, "about_limits"):
            continue
        has_signs = any(map(is_sign, cells[number]))
        if not has_signs and (column.unit or headings.analyte(column.name)):
            continue  # `U` under `Zinc, dissolved` is a result.
        names = filter(None, [column.name, *chain.from_iterable(_halves(column.name))])
        owners = {n for name in names for n in _columns_named(name, columns, headings)} - coded
        if owners:
            columns[min(owners, key=lambda n: abs(n - number))].add_companion("flag", number)
            attached.add(number)
        if owners or not column.name or (has_signs and not headings.analyte(column.name)):
            column.role = "flag"
    return attached


def _attach_repeated(columns: list[WideColumn], results: list[int]) -> set[int]:
    """Where tables stand side by side, as in `Date,BOD,Date,TSS`, each has its own details."""
    attached = set()
    last_with_name: dict[str, int] = {}
    for number, column in enumerate(columns):
        if column.role not in SAMPLE_ROLES:
            continue
        twin = last_with_name.get(column.name)
        last_with_name[column.name] = number
        if twin is None or not any(twin < result < number for result in results):
            continue
        attached.add(number)
        for result in results:
            if result > number:
                columns[result].companions[column.role] = [number]
    return attached


def attach_companions(
    body: Grid, columns: list[WideColumn], cells: list[list[str]], headings: Headings
) -> tuple[list[int], set[int]]:
    """The columns of results, and the columns that were attached to one of those.

    `cells` holds the first cells of each column that say something.
    """
    attached = _attach_named(columns, headings) | _attach_unannounced(columns, cells, headings)
    results = [n for n, column in enumerate(columns) if _holds_results(column, cells[n], headings)]
    results = sorted(results + _flows_as_rows(columns, headings))
    if results:
        unfilled = [n for n, c in enumerate(columns) if c.name and not (c.role or cells[n])]
        attached |= attach_bare(body, columns, {*results, *unfilled}, attached, headings)
        attached |= attach_annotations(body, columns, results, attached, headings)
        attached |= _attach_repeated(columns, results)
    return results, attached

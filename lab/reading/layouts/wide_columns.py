"""Which of a wide table's columns hold results, and which flags, limits and units go with each."""

import re
from collections.abc import Collection, Iterable, Iterator

from lab.common.problems import InputError, Problem
from lab.flows import daily_flow
from lab.heading_units import split_unit
from lab.names import identify
from lab.reading.files.grid import Grid
from lab.reading.layouts.headings import (
    SAMPLE_ROLES,
    Headings,
)
from lab.reading.layouts.table import (
    ANNOTATIONS,
    COMPANIONS,
    meant_role,
)
from lab.reading.layouts.wide_header import WideColumn
from lab.reading.parsing.values import looks_like_value
from lab.vocabulary import mentions


def _owner_and_role(name: str, headings: Headings) -> tuple[str, str]:
    """Split the heading of a companion column into the analyte and the role.

    >>> _owner_and_role("BOD qualifier", headings), _owner_and_role("Flag_BOD", headings)
    (('BOD', 'flag'), ('BOD', 'flag'))
    """
    for gap in re.finditer(r"[\s_.]+|-", name[:100]):
        left, right = name[: gap.start()], name[gap.end() :]
        for owner, rest in ((left, right), (right, left)):
            role = headings.role(rest)
            if (
                role
                and meant_role(role) in (*COMPANIONS, *ANNOTATIONS)
                and not headings.role(owner)
            ):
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
        if (has_name or has_analyte) and not _owner_and_role(column.name, headings)[1]:
            yield number


def _attach_named(columns: list[WideColumn], headings: Headings) -> set[int]:
    """Give each column such as `BOD qualifier` to the nearest analyte that it names."""
    attached = set()
    for number, column in enumerate(columns):
        if column.role:
            continue
        owner, role = _owner_and_role(column.name, headings)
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


def _neighbours(
    numbers: list[int], step: int, results: Collection[int], beside: Collection[int]
) -> list[int]:
    """The column of results next to each of these, past other companions. Empty if one has none."""
    neighbours = []
    for number in numbers:
        neighbour = number + step
        while neighbour in beside:
            neighbour += step
        if neighbour not in results:
            return []
        neighbours.append(neighbour)
    return neighbours


def _owners(
    body: Grid, companions: list[WideColumn], numbers: list[int], left: list[int], right: list[int]
) -> list[int]:
    """Whether one role's columns belong to the results on their left or to those on their right.

    In `BOD,Flag,TSS,Flag` only the left side gives every flag an owner. In `BOD,Flag,TSS` both
    sides do, so it is refused unless the flags are blank. A limit in that place goes to the left.
    """
    if bool(left) != bool(right):
        return left or right
    if left and companions[0].role != "flag":
        return left
    if right and not any(column.name for column in companions):
        return right  # A sign with no heading stands before its number.
    if any(body.column(number).where(bool).any() for number in numbers):
        name = companions[0].name
        cause = (
            f'cannot tell which analyte the column "{name}" belongs to; head it like '
            f'"BOD {name}", or have a profile ignore it'
        )
        raise InputError(Problem(body.source.at(), cause))
    return left


def _attach_bare(
    body: Grid, columns: list[WideColumn], results: list[int], taken: set[int]
) -> set[int]:
    """Give each column headed only `Qualifier`, `Unit` or the like to the analyte beside it."""
    beside = [n for n, column in enumerate(columns) if column.role in COMPANIONS and n not in taken]
    attached = set()
    for role in COMPANIONS:
        numbers = [number for number in beside if columns[number].role == role]
        serves_whole_row = len(numbers) == 1 and role in ("unit", "method", "analysed")
        if not numbers or serves_whole_row:
            continue
        left = _neighbours(numbers, -1, results, beside)
        right = _neighbours(numbers, +1, results, beside)
        owners = _owners(body, [columns[number] for number in numbers], numbers, left, right)
        for number, owner in zip(numbers, owners, strict=False):
            columns[owner].add_companion(role, number)
        attached.update(numbers)
    return attached


def _attach_annotations(columns: list[WideColumn], results: list[int], taken: set[int]) -> set[int]:
    """In `BOD,Status,TSS,Status`, each status is one result's. A single one is the whole row's."""
    by_name: dict[str, list[int]] = {}
    for number, column in enumerate(columns):
        if column.role and meant_role(column.role) in ANNOTATIONS and number not in taken:
            by_name.setdefault(column.name, []).append(number)
    repeated = [numbers for numbers in by_name.values() if len(numbers) > 1]
    beside, attached = taken.union(*repeated), set()
    for numbers in repeated:
        for number, owner in zip(numbers, _neighbours(numbers, -1, results, beside), strict=False):
            columns[owner].add_companion(columns[number].role, number)
            attached.add(number)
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

    `cells` holds the first filled cells of each column.
    """
    attached = _attach_named(columns, headings)
    results = [n for n, column in enumerate(columns) if _holds_results(column, cells[n], headings)]
    results = sorted(results + _flows_as_rows(columns, headings))
    if results:
        attached |= _attach_bare(body, columns, results, attached)
        attached |= _attach_annotations(columns, results, attached)
        attached |= _attach_repeated(columns, results)
    return results, attached

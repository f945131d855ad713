"""A flow ends as its sample's, or there is a warning that says why not."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from lab.common.advice import IN_A_PROFILE
from lab.common.problems import InputError
from lab.flows import as_one_unit, daily_flow, flow_objection, mentions_flow
from lab.reading.cells.row_filter import RowFilter
from lab.reading.columns import Column, Mask, combine
from lab.reading.files.grid import Grid
from lab.reading.layouts.headings import Headings
from lab.reading.layouts.table import RoleTable
from lab.reading.parsing.figures import NUMBER, Notation
from lab.reading.parsing.values import UNMARKED, parse_value, read_flags
from lab.records import Sample

_TAKEN = "a flow, which was given to its sample"
_NOT_A_FIGURE = "it is marked as above or below a figure, or is no figure; give the day's volume"
_NO_SAMPLE = "is kept as a result too where its table has no other for that site and day"
_SEVERAL = "one sample is given different flows; keep only the day's whole volume"


class Flow(NamedTuple):
    """What one cell gives. A blank has neither a volume nor an objection."""

    cubic_metres: Decimal | None = None
    objection: str = ""


def flow_in(notation: Notation, headings: Headings, text: str, spelling: str) -> Flow:
    """Read a cell, which may have a unit too. One that is no number of zero or more is refused."""
    if not text:
        return Flow()
    entry = parse_value(text, notation)
    if entry.number is None and entry.marks == UNMARKED and not entry.unreadable:
        return Flow()
    if entry.unit:
        spelling = as_one_unit(spelling, headings.flow_unit("Flow", entry.unit))
    if (unit := daily_flow(spelling)) is None:
        return Flow(objection=flow_objection(spelling))
    if entry.unreadable or (entry.number or 0) < 0:
        raise InputError(f'the flow "{text}" is not a number of zero or more')
    if entry.number is None or entry.marks.is_censored:
        return Flow(objection=_NOT_A_FIGURE)
    return Flow(unit.convert(entry.number))


def _not_taken(name: str, why: str) -> str:
    return f'"{name}" was not taken as the sample\'s flow: ' + why


def column_doubts(flows: Column[Flow], samples: Column[Sample]) -> Iterator[str]:
    """What became of a column of flows, in the rows that were kept."""
    for objection in dict.fromkeys(flow.objection for flow in flows.values):
        if objection:
            yield "a flow was left out: " + objection
    first: dict[object, Decimal] = {}
    for sample in samples.values:
        if sample.flow is not None and first.setdefault(sample[:4], sample.flow) != sample.flow:
            yield f"sample {sample.id} at {sample.site} has different flows, and only one was kept"
            return


def other_flows(table: RoleTable, kept: Mask, headings: Headings) -> Iterator[str]:
    """Names such as `Peak flow`, which may not be the day's volume, and columns passed over."""
    ignored = [use.heading for use in table.understood.columns if use.role == "ignore"]
    names = [name for name in table["analyte"].only(kept).values if not headings.role(name)]
    for name in (*ignored, *names):
        if headings.role(name) == "flow":
            yield _not_taken(
                name, "another column is; to use this one, ignore that " + IN_A_PROFILE
            )
        elif mentions_flow(name) and not headings.role(name):
            advice = 'if it is the whole volume of the sample\'s day, give it the role "flow" '
            yield _not_taken(name, advice + "under [columns] " + IN_A_PROFILE)


def stray_flows(table: RoleTable, grid: Grid, headings: Headings) -> Iterator[str]:
    """A flow outside the table, as in a line `Flow: 120 m3/d` above it."""
    read = {*table["analyte"].values, *(use.heading for use in table.understood.columns)}
    for position, row in enumerate(grid.head):
        for cell, following in pairwise([*filter(None, row), ""]):
            if mentions_flow(cell) and cell not in read and "flow" not in table.frame:
                label, _, text = cell.partition(":")
                figure = NUMBER.match(text.strip() or following)
                if figure and headings.role(label) == "flow":
                    why = (
                        "it stands outside the table; give it a column, or a row among the results"
                    )
                    yield f"{grid.source.at(grid.number(position))}: " + _not_taken(label, why)
                    return


def _row_flow(
    notation: Notation, headings: Headings, name: str, text: str, flags: str, *units: str
) -> Flow:
    try:
        if read_flags(flags).is_censored:
            return Flow(objection=_NOT_A_FIGURE)
        flow = flow_in(notation, headings, text, headings.flow_unit(name, *units))
    except InputError as error:
        return Flow(objection=str(error))
    return Flow(objection=_NOT_A_FIGURE) if flow == Flow() else flow


class _Offers:
    """The flows that rows give: to the samples of their number, or else to all of their day."""

    def __init__(self, rows: list[tuple[Sample, Flow]], takers: list[Sample]) -> None:
        self._known = {sample[:3] for sample in takers} | set(map(self._day, takers))
        self._volumes: dict[object, set[Decimal]] = defaultdict(set)
        for sample, flow in rows:
            if flow.cubic_metres is not None:
                self._volumes[self._key(sample)].add(flow.cubic_metres)
        for sample in takers:
            if sample.flow is not None and (volumes := self._offered(sample)):
                volumes.add(sample.flow)

    @staticmethod
    def _day(sample: Sample) -> tuple[object, ...]:
        return sample.site, sample.date

    def _key(self, sample: Sample) -> tuple[object, ...]:
        return sample[:3] if sample[:3] in self._known else self._day(sample)

    def _offered(self, sample: Sample) -> set[Decimal]:
        return self._volumes.get(sample[:3]) or self._volumes.get(self._day(sample), set())

    def objection(self, sample: Sample, flow: Flow) -> str:
        if flow.objection:
            return flow.objection
        return _SEVERAL if len(self._volumes[self._key(sample)]) > 1 else ""

    def has_taker(self, sample: Sample) -> bool:
        return self._key(sample) in self._known

    def given_to(self, sample: Sample) -> Sample:
        volumes = self._offered(sample)
        return sample._replace(flow=min(volumes)) if len(volumes) == 1 else sample


def with_flow_rows(
    table: RoleTable,
    row_filter: RowFilter,
    samples: Column[Sample],
    headings: Headings,
    notation: Notation,
) -> tuple[Column[Sample], list[str]]:
    """Give rows such as `Flow,100,m3/d` to their samples, and set them aside.

    `samples` are those of the rows that are kept, before and after. A flow that cannot be given
    stays a result under the lab's name, and the warnings say why.
    """
    kept = row_filter.kept()
    rows = kept & table["analyte"].where(lambda name: headings.role(name) == "flow")
    if not rows.any():
        return samples, []
    roles = ("analyte", "value", "flag", "unit", "flow_header")
    names, *cells = (table[role].only(rows) for role in roles)
    flows = combine(partial(_row_flow, notation, headings), names, *cells)
    givers = samples.only(rows[kept])
    offers = _Offers(
        list(combine(lambda *pair: pair, givers, flows).values),
        list(samples.only(~rows[kept]).values),
    )
    objections = combine(offers.objection, givers, flows).merged()
    usable, wanted = ~objections.where(bool), givers.where(offers.has_taker)
    taken = rows.copy()
    taken[rows] = usable & wanted
    row_filter.skip(taken, _TAKEN)
    refused = combine(lambda *pair: pair, names, objections).values
    doubts = [_not_taken(name, why) for name, why in refused if why]
    doubts += (f'"{name}" {_NO_SAMPLE}' for name in names.only(usable & ~wanted).values)
    return samples.only(~taken[kept]).map(offers.given_to), doubts

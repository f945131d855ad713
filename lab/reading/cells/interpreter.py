"""Tables to results: the one place where a table's text is given its meaning."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain, repeat
from operator import attrgetter
from typing import Any

from lab.common.problems import InputError
from lab.heading_units import multiplier_above
from lab.multipliers import prefixed
from lab.names import identify, says_kind, stream_in
from lab.profiles import Profile
from lab.reading.cells.collection_times import WhenCells
from lab.reading.cells.flows import Flow, column_doubts, flow_in, other_flows, with_flow_rows
from lab.reading.cells.limit_sides import limits_of
from lab.reading.cells.measurements import Measurer
from lab.reading.cells.remarks import remarked, with_comments
from lab.reading.cells.row_filter import RowFilter
from lab.reading.cells.samples import Sampler, sample_of
from lab.reading.cells.scales import Measurement
from lab.reading.cells.skip_rules import column_words, skip_by_rules, skip_control_codes
from lab.reading.cells.statuses import ask_about_unknown_words, flags_of
from lab.reading.cells.swapped_dates import with_swapped_dates
from lab.reading.cells.warnings import assumptions, merged_sites, unnamed_repeats
from lab.reading.columns import Column, Mask, combine
from lab.reading.layouts.headings import Headings
from lab.reading.layouts.table import RoleTable, joined
from lab.reading.parsing.dates import Calendar
from lab.reading.parsing.durations import duration_in_heading
from lab.reading.parsing.figures import Notation
from lab.reading.parsing.values import SEVERAL
from lab.records import Kind, Sample
from lab.vocabulary import mentions

_DATES = ("date", "start", "end", "analysed", "other_date")


@dataclass(frozen=True)
class Interpreted:
    """One table's results, still in columns, and the account of its other rows."""

    row_filter: RowFilter
    samples: Column[Sample]
    measurements: Column[Measurement]
    others: Mapping[str, Iterable[Any]]
    """The rest of the fields of `Result`, row by row."""
    warnings: tuple[str, ...]


def conventions(tables: Sequence[RoleTable], profile: Profile) -> tuple[Calendar, Notation]:
    """One file's order of day and month and its decimal mark, from all of its tables."""

    def cells(*roles: str) -> Iterator[str]:
        for table in tables:
            for role in roles:
                yield from table[role].values

    uses = [use for table in tables for use in table.understood.columns]
    if profile.dates:
        calendar = Calendar(profile.dates)
    else:
        calendar = Calendar.of(cells(*_DATES), [use.heading for use in uses if use.role in _DATES])
    calendar = with_swapped_dates(calendar, tables, profile.swapped_dates)
    wording = chain([use.heading for use in uses], cells("analyte"))
    figures = cells("value", "limit", "flow")
    return calendar, Notation.of(figures, tables[0].writing, profile.decimal, wording)


def _check_row(fault: str, analyte: str) -> None:
    if fault or not analyte:
        raise InputError(fault.replace(SEVERAL, "; ") or "the analyte has no name")


def _units(table: RoleTable) -> Column[str]:
    """Each row's unit, with the multiplier of any heading above it, such as `Metals (x1000)`."""
    units = table["unit"]
    for above in (table["section"], table["context"]):
        multipliers = above.map(multiplier_above)
        if any(multipliers.values):
            units = combine(prefixed, multipliers, units)
    return units


def _measurements(
    table: RoleTable, row_filter: RowFilter, measurer: Measurer
) -> Column[Measurement]:
    names, units = table["analyte"], _units(table)
    context = combine(joined, table["section"], table["context"], table["method"])
    around = table["fraction"], context, table["basis"], units, table["cas"]
    subjects = row_filter.apply(measurer.subject, names, *around)
    entries = row_filter.apply(measurer.entry, table["value"])
    beside = flags_of(table), limits_of(table)
    return row_filter.apply(measurer.measure, subjects, units, entries, *beside)


def _stream(stream: str, name: str, sample_type: str) -> str:
    return stream or identify(name).stream or stream_in(sample_type)


def _telling_apart(sites: Column[str], parts: Column[str], rows: Mask) -> Column[str]:
    """A facility or a stream joins a site's name only where that site has several.

    `001` becomes `Acme 001` if another facility has an `001` too.
    """
    if len(parts.values) < 2:  # Speed: saves 25 ms.
        return Column.filled("", len(rows))
    pairs = combine(lambda site, part: (site, part), sites, parts)
    seen = Counter(site for site, part in set(pairs.only(rows).values) if part)

    def if_needed(pair: tuple[str, str]) -> str:
        site, part = pair
        return part if seen[site] > 1 else ""

    return pairs.map(if_needed).merged()


def _full_sites(
    table: RoleTable, sites: Column[str], row_filter: RowFilter, sampler: Sampler
) -> Column[str]:
    streams = combine(_stream, table["stream"], table["analyte"], table["sample_type"]).merged()
    facility = _telling_apart(sites, table["facility"], row_filter.kept())
    stream = _telling_apart(sites, streams, row_filter.kept())
    return row_filter.apply(sampler.full_site, facility, sites, stream, table["side"])


def _kind_titles(table: RoleTable) -> Column[str]:
    """The sample's name where it states a kind, as "MH-1 grab" does, or else the row's title."""
    titles = table["title_kind"]
    for role in ("site", "sample", "label"):
        # Speed: looking at the whole column first saves 90 ms.
        if any(mentions(column_words(table, role), kind) for kind in (Kind.COMPOSITE, Kind.GRAB)):
            names = table[role].map(lambda name: name if says_kind(name) else "").merged()
            titles = combine(lambda name, title: name or title, names, titles)
    return titles


def _sample_details(
    table: RoleTable, row_filter: RowFilter, sampler: Sampler, flows: Column[Flow]
) -> list[Column[Any]]:
    """The arguments of `sample_of`."""
    in_name = table["analyte"].map(lambda name: identify(name).kind).merged()
    told = table["kind"], table["sample_type"], table["collection"], _kind_titles(table)
    kinds = combine(sampler.kind, in_name, *told).merged()
    in_heading = table["analyte"].map(duration_in_heading).merged()
    lasted = row_filter.apply(
        sampler.duration, kinds, table["duration"], in_heading, *told
    ).merged()
    sites = row_filter.apply(sampler.site, table["site"], table["label"], table["facility"])
    # Speed: a site would come once for each name of its samples. Saves 100 ms where they have one.
    if "label" in table.frame:
        sites = sites.merged()
    return [
        _full_sites(table, sites, row_filter, sampler),
        sites,
        table["sample"],
        table["label"],
        table["other_sample"],
        row_filter.apply(sampler.when, lasted, *(table[role] for role in WhenCells._fields)),
        kinds,
        row_filter.apply(attrgetter("cubic_metres"), flows),
        table["collector"],
        table["lab"],
    ]


def interpret(
    table: RoleTable, profile: Profile, calendar: Calendar, notation: Notation
) -> Interpreted:
    source = table.understood.source
    measurer, sampler = Measurer(profile, notation), Sampler(profile, calendar, notation)
    row_filter = RowFilter(source, table.frame.index)
    skip_by_rules(table, row_filter, profile)
    coded = skip_control_codes(table, row_filter, profile)
    measurements = _measurements(table, row_filter, measurer)
    ask_about_unknown_words(table, row_filter, sampler)
    row_filter.apply(_check_row, table["fault"], table["analyte"])
    headings = Headings(profile)
    flows = row_filter.apply(
        partial(flow_in, notation, headings), table["flow"], table["flow_unit"]
    )
    details = _sample_details(table, row_filter, sampler, flows)

    kept = row_filter.kept()
    samples = combine(sample_of, *(column.only(kept) for column in details))
    of_columns = list(column_doubts(flows.only(kept), samples)) if "flow" in table.frame else []
    samples, of_rows = with_flow_rows(table, row_filter, samples, headings, notation)

    kept = row_filter.kept()
    measurements = with_comments(table, kept, measurements.only(kept))
    analysed = combine(sampler.analysed, table["analysed"], table["analysed_time"])
    others: dict[str, Iterable[Any]] = {
        "typed_name": table["analyte"].only(kept).rows(),
        "typed_value": table["value"].only(kept).rows(),
        "method": table["method"].only(kept).rows(),
        "analysed": analysed.only(kept).rows(),
        "source": repeat(source),
        "row": row_filter.rows[kept].tolist(),
    }
    if "analyst" in table.frame:
        others["analyst"] = table["analyst"].only(kept).rows()
    doubts = chain(
        coded,
        of_columns,
        of_rows,
        other_flows(table, kept, headings),
        merged_sites(table, kept),
        assumptions(table, kept, measurer, sampler),
        unnamed_repeats(table, samples, measurements),
        remarked(measurements, row_filter.rows[kept], source),
    )
    warnings = (*table.warnings, *(f"{source.at()}: " + doubt for doubt in doubts))
    return Interpreted(
        row_filter=row_filter,
        samples=samples,
        measurements=measurements,
        others=others,
        warnings=warnings,
    )

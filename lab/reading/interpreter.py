"""Tables to results: the one place where a table's text is given its meaning."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import repeat
from operator import attrgetter
from typing import Any

from lab.analytes import ANALYTES
from lab.names import identify, stream_in
from lab.problems import InputError
from lab.profiles import Profile
from lab.reading.cautions import cautions, unnamed_repeats
from lab.reading.columns import Column, Mask, combine
from lab.reading.dates import Calendar
from lab.reading.figures import Notation
from lab.reading.measurements import Measurement, Measurer
from lab.reading.samples import WHEN, Sampler, sample_of
from lab.reading.screening import screen
from lab.reading.sieve import Sieve
from lab.reading.table import Table, joined
from lab.reading.values import SEVERAL
from lab.records import Result, Sample

_DATES = ("date", "start", "end", "analysed", "other_date")


@dataclass(frozen=True)
class Interpreted:
    """One table's results, still in columns, and the account of its other rows."""

    sieve: Sieve
    samples: Column[Sample]
    measurements: Column[Measurement]
    others: Mapping[str, Iterable[Any]]
    """The rest of the fields of `Result`, row by row."""
    warnings: tuple[str, ...]

    def results(self, replacements: Mapping[Sample, Sample]) -> Iterator[Result]:
        samples = self.samples
        if replacements:
            samples = samples.map(lambda sample: replacements.get(sample, sample))
        fields = {"sample": samples.rows(), **self.others}
        for field in Measurement._fields:
            fields[field] = self.measurements.map(attrgetter(field)).rows()
        columns = [
            fields[field] if field in fields else repeat(Result._field_defaults[field])
            for field in Result._fields
        ]
        # What Result._make does, without a Python call for each of a million rows.
        return map(partial(tuple.__new__, Result), zip(*columns, strict=False))

    def unknown_names(self) -> Counter[str]:
        names: Counter[str] = Counter()
        for measurement, count in self.measurements.counts():
            if measurement.analyte not in ANALYTES:
                names[measurement.analyte] += count
        return names


def conventions(tables: Sequence[Table], profile: Profile) -> tuple[Calendar, Notation]:
    """One file's order of day and month and its decimal mark, from all of its tables."""

    def cells(*roles: str) -> Iterator[str]:
        return (cell for table in tables for role in roles for cell in table[role].values)

    headings = (use.heading for t in tables for use in t.understood.columns if use.role in _DATES)
    calendar = Calendar(profile.dates) if profile.dates else Calendar.of(cells(*_DATES), headings)
    figures = cells("value", "limit", "flow")
    return calendar, Notation.of(figures, tables[0].separator, profile.decimal)


def _check_row(fault: str, analyte: str) -> None:
    if fault or not analyte:
        raise InputError(fault.replace(SEVERAL, "; ") or "the analyte has no name")


def _if_several(column: Column[str], rows: Mask) -> Column[str]:
    """A facility or a stream is part of a site's name only where it tells sites apart."""
    several = len(set(column.only(rows).values) - {""}) > 1
    return column if several else Column.filled("", len(rows))


def interpret(
    table: Table, profile: Profile, calendar: Calendar, notation: Notation
) -> Interpreted:
    source = table.understood.source
    measurer, sampler = Measurer(profile, notation), Sampler(profile, calendar, notation)
    sieve = Sieve(source, table.frame.index)
    screen(table, sieve, profile)

    names, values, units, method = table["analyte"], table["value"], table["unit"], table["method"]
    context = combine(joined, table["section"], table["context"], method)
    subjects = sieve.apply(
        measurer.subject, names, table["fraction"], context, table["basis"], units
    )
    entries = sieve.apply(measurer.entry, values)
    beside = table["flag"], table["limit"], table["limit_unit"]
    measurements = sieve.apply(measurer.measure, subjects, units, entries, *beside)
    sieve.apply(_check_row, table["fault"], names)

    facilities = _if_several(table["facility"], sieve.kept())
    streams = _if_several(
        combine(_stream, table["stream"], names, table["sample_type"]).merged(), sieve.kept()
    )
    label = table["label"]
    sites = sieve.apply(sampler.site, table["site"], label, table["facility"], facilities, streams)
    whens = sieve.apply(sampler.when, *(table[role] for role in WHEN))
    by_analyte = names.map(lambda name: identify(name).kind).merged()
    kinds = combine(
        sampler.kind, by_analyte, table["kind"], table["sample_type"], table["collection"]
    )
    flows = sieve.apply(sampler.flow, table["flow"], table["flow_unit"])
    ids = (
        table["sample"] if "label" not in table.frame else combine(_either, table["sample"], label)
    )

    kept = sieve.kept()
    details = (sites, ids, whens, kinds, flows, table["collector"], table["lab"])
    analysed = combine(sampler.analysed, table["analysed"], table["analysed_time"])
    typed: dict[str, Column[Any]] = {
        "typed_name": names,
        "typed_value": values,
        "method": method,
        "analysed": analysed,
    }
    others: dict[str, Iterable[Any]] = {
        field: column.only(kept).rows() for field, column in typed.items()
    }
    others |= {"source": repeat(source), "row": sieve.rows[kept].tolist()}
    samples = combine(sample_of, *(column.only(kept) for column in details))
    measured = measurements.only(kept)
    doubts = [*cautions(table, kept, measurer, sampler), *unnamed_repeats(table, samples, measured)]
    warnings = (*table.warnings, *(f"{source.at()}: {doubt}" for doubt in doubts))
    return Interpreted(sieve, samples, measured, others, warnings)


def _stream(stream: str, name: str, sample_type: str) -> str:
    return stream or identify(name).stream or stream_in(sample_type)


def _either(first: str, second: str) -> str:
    return first or second

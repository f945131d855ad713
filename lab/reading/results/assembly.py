"""Columns of samples and of measurements become `Result` records."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, repeat
from operator import attrgetter

from lab.analytes import ANALYTES
from lab.names import suggestions
from lab.reading.cells.interpreter import Interpreted
from lab.reading.cells.scales import Measurement
from lab.reading.outcome import UnknownName
from lab.reading.results.bottles import one_per_bottle
from lab.recognition import unit_objection
from lab.records import Result, Sample

_NAMES_GIVEN_SUGGESTIONS = 300


def _results(table: Interpreted, replacements: Mapping[Sample, Sample]) -> Iterator[Result]:
    samples = table.samples
    if replacements:
        samples = samples.map(lambda sample: replacements.get(sample, sample))
    fields = {"sample": samples.rows(), **table.others}
    for field in set(Measurement._fields).intersection(Result._fields):
        fields[field] = table.measurements.map(attrgetter(field)).rows()
    columns = [
        fields[field] if field in fields else repeat(Result._field_defaults[field])
        for field in Result._fields
    ]
    # Speed: what Result._make does, without a Python call for each row. It saves 55 ms.
    results = map(tuple.__new__, repeat(Result), zip(*columns, strict=False))
    if "analyst" in fields:
        results = map(Result.with_analyst, results, fields["analyst"])
    remarks = table.measurements.map(attrgetter("remarks"))
    return map(Result.with_remarks, results, remarks.rows()) if any(remarks.values) else results


def results_of(tables: Sequence[Interpreted]) -> Iterator[Result]:
    """The results of all the tables, in their order."""
    samples = [sample for table in tables for sample in table.samples.values]
    replacements = one_per_bottle(samples)
    return chain.from_iterable(_results(table, replacements) for table in tables)


def unknown_names(
    tables: Sequence[Interpreted], ready: Sequence[Result]
) -> tuple[UnknownName, ...]:
    """The analytes that the catalogue lacks, the commonest first."""
    units = Counter((r.analyte, r.unit) for r in ready if r.analyte not in ANALYTES)
    for table in tables:
        for measurement, count in table.measurements.counts():
            if measurement.analyte not in ANALYTES:
                units[measurement.analyte, measurement.unit] += count
    counts, objections = Counter[str](), dict[str, str]()
    for (name, unit), count in units.items():
        counts[name] += count
        objections.setdefault(name, unit_objection(name, unit))
    unknown = []
    for rank, (name, count) in enumerate(counts.most_common()):
        wants_hint = rank < _NAMES_GIVEN_SUGGESTIONS and not objections[name]
        close = suggestions(name) if wants_hint else ()
        unknown.append(UnknownName(name, count, close, objections[name]))
    return tuple(unknown)

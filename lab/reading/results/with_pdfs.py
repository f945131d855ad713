"""PDFs that come with other files. One never stops them, and never doubles their results."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import chain

from lab.analytes import analyte_name
from lab.common.problems import InputError, Problem
from lab.common.text import words
from lab.reading.figure_count import FigureCount
from lab.reading.outcome import Reading, Skipped, UnknownName
from lab.reading.request import Upload
from lab.records import Result, Sample, StandardResults

_TWICE = "given in another of the files too"
_BOTTLE = re.compile(r"(?<=\d) ?[a-z]$")
"""The letter by which a lab tells a sample's bottles apart, as in `a1407 01b`."""
_MOST_DIFFERENCES = 20


def _names(sample: Sample) -> set[str]:
    return {_BOTTLE.sub("", words(name)) for name in (sample.id, sample.client_id)} - {""}


def _agree(printed: Result, other: Result) -> bool:
    """A certificate may round a figure, or give a non-detect another limit."""
    if printed.qualifier or other.qualifier or printed.value is None or other.value is None:
        return printed.qualifier == other.qualifier
    last_digit = 10 ** -int(printed.value.as_tuple().exponent) if printed.value % 1 else 1
    return 2 * abs(printed.value - other.value) * last_digit <= 1


def _is_same_sample(printed: Sequence[Result], others: Sequence[Result]) -> bool:
    """Of one day's samples, by a name, or else by their figures, since names often differ."""
    mine, theirs = printed[0].sample, others[0].sample
    if _names(mine) & _names(theirs):
        return True
    shared = [each for each in printed if any(each.analyte == o.analyte for o in others)]
    alike = [r for r in shared if any(r.analyte == o.analyte and _agree(r, o) for o in others)]
    found = [result for result in alike if not result.qualifier]
    is_telling = mine.site.casefold() == theirs.site.casefold() or len(found) >= min(
        2, len(printed)
    )
    return is_telling and 2 * len(alike) > len(shared)


def _by_sample(results: Iterator[Result]) -> list[list[Result]]:
    samples = defaultdict(list)
    for result in results:
        samples[result.sample].append(result)
    return list(samples.values())


def _given_elsewhere(printed: Sequence[Result], known: Sequence[Result]) -> dict[Result, Result]:
    """Each of a PDF's results that is among those `known`, with the one that it repeats."""
    days = {result.sample.date for result in printed}
    candidates = _by_sample(result for result in known if result.sample.date in days)
    repeats = {}
    for own in _by_sample(iter(printed)):
        that_day = (each for each in candidates if each[0].sample.date == own[0].sample.date)
        others = [r for each in that_day if _is_same_sample(own, each) for r in each]
        for result in own:
            if versions := [other for other in others if other.analyte == result.analyte]:
                repeats[result] = max(versions, key=lambda other: _agree(result, other))
    return repeats


def _without_repeats(pdf: Upload, reading: Reading, known: Sequence[Result]) -> Reading:
    """Where a PDF and a table both give a result, the table's is taken."""
    if not (repeats := _given_elsewhere(reading.results, known)):
        return reading
    differences = [
        f"{printed.place}: {analyte_name(printed.analyte)} is {printed.shown} here, but "
        f"{other.shown} in {other.place}, which was taken; ask the lab which is right"
        for printed, other in repeats.items()
        if not _agree(printed, other)
    ]
    if more := len(differences[_MOST_DIFFERENCES:]):
        differences[_MOST_DIFFERENCES:] = [f"{pdf.name}: {more:,} more results differ"]
    rest = tuple(result for result in reading.results if result not in repeats)
    count, figures = len(reading.results) - len(rest), reading.figures
    share = f"{count:,} of its {len(reading.results):,} results"
    said = f"{pdf.name}: {share} are {_TWICE}, and count once"
    return Reading(
        results=rest,
        skipped=(*reading.skipped, Skipped(pdf.name, _TWICE, count)),
        unknown=reading.unknown if rest else (),
        warnings=(said, *differences, *(reading.warnings if rest else ())),
        tables=reading.tables if rest else (),
        figures=replace(figures, results=len(rest), skipped=figures.skipped + count),
        sheets=reading.sheets if rest else (),
    )


def _passed_over(pdf: Upload, problems: Sequence[Problem]) -> Reading:
    place, cause = problems[0]
    return Reading(
        results=(),
        skipped=(Skipped(pdf.name, "a PDF that could not be read"),),
        warnings=(f"{pdf.name} was passed over, and the other files were read. {place}: " + cause,),
    )


def _together(readings: Sequence[Reading], pdfs: Sequence[Upload]) -> Reading:
    unknown: dict[str, UnknownName] = {}
    for each in chain.from_iterable(reading.unknown for reading in readings):
        earlier = unknown.get(each.name)
        unknown[each.name] = replace(each, count=each.count + earlier.count) if earlier else each
    return Reading(
        results=StandardResults(chain.from_iterable(each.results for each in readings)),
        skipped=tuple(chain.from_iterable(each.skipped for each in readings)),
        unknown=tuple(unknown.values()),
        warnings=tuple(chain.from_iterable(each.warnings for each in readings)),
        tables=tuple(chain.from_iterable(each.tables for each in readings)),
        figures=sum((each.figures for each in readings), FigureCount()),
        sheets=tuple(chain.from_iterable(each.sheets for each in readings)),
        pdfs=tuple(pdfs),
        benches=readings[0].benches,
        bench_flags=readings[0].bench_flags,
    )


def _told_apart(pdfs: Sequence[Upload]) -> list[Upload]:
    """Each PDF once, and under a name of its own, so that a place means one page."""
    named: dict[str, Upload] = {}
    for pdf in pdfs:
        if all(pdf.data != other.data for other in named.values()):
            name = f"{pdf.name} ({len(named) + 1})" if pdf.name in named else pdf.name
            named[name] = Upload(name, pdf.data)
    return list(named.values())


def with_pdfs(
    tables: Reading | None, pdfs: Sequence[Upload], read_pdf: Callable[[Upload], Reading]
) -> Reading:
    """The reading of the other files, if there are any, with what each PDF adds to it."""
    pdfs, readings = _told_apart(pdfs), [tables] if tables else []
    problems: list[Problem] = []
    for pdf in pdfs:
        try:
            readings.append(_without_repeats(pdf, read_pdf(pdf), tables.results if tables else ()))
        except InputError as error:
            problems += error.problems
            readings.append(_passed_over(pdf, error.problems))
    if not any(reading.results for reading in readings):
        raise InputError(*problems)
    return _together(readings, pdfs)

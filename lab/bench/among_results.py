"""A bench sheet that is handed to the reader of lab files. Its bottles are never repeats."""

from collections.abc import Iterable

from lab.bench.files import work_out_sheet
from lab.bench.sheets import sheet_text
from lab.common.advice import IN_A_PROFILE, Advice
from lab.common.problems import InputError, Problem
from lab.reading.figure_count import Fate, TakenFor
from lab.reading.list_headers import ListSheet
from lab.reading.outcome import Reading, Skipped
from lab.reading.request import ReadOptions
from lab.records import Result

READINGS = Fate(TakenFor.SKIPPED, "on a bench sheet, from which results are worked out")

_AT_THE_BENCH = Advice(
    "`overstrength bench FILE` shows its workings",
    page="upload it on the Bench page to keep its bottles with its results",
)
BESIDE_RESULTS = "is a bench sheet, and was skipped since the file has results; " + _AT_THE_BENCH
_WORKED_OUT = "is a bench sheet, so each result is worked out from its readings; " + _AT_THE_BENCH
_REFUSED = (
    "is a bench sheet, and its rows are bottles and not results. One that is unfinished can be "
    "completed on the Bench page. If each row is a finished result, ignore the columns of "
    "readings " + IN_A_PROFILE
)


def bench_reading(
    sheets: Iterable[ListSheet], options: ReadOptions, problems: list[Problem]
) -> Reading:
    """Each result has its flags as remarks, which is how a file's own doubts are kept."""
    results: list[Result] = []
    skipped: list[Skipped] = []
    warnings: list[str] = []
    for sheet in sheets:
        place = sheet.grid.source.at()
        try:
            text = sheet_text(sheet, options)
            worked = work_out_sheet(text, skip_bad_rows=options.skip_bad_rows)
        except InputError as error:
            problems += (*error.problems, Problem(place, _REFUSED))
            continue
        for result, sample in zip(worked.results, worked.batch.samples, strict=True):
            results.append(result.with_remarks("; ".join(flag.message for flag in sample.flags)))
        skipped += worked.skipped
        warnings += (f"{place}: " + _WORKED_OUT, *worked.warnings)
        warnings += (f"{place}: {flag.message}" for flag in worked.flags)
    return Reading(tuple(results), tuple(skipped), warnings=tuple(warnings))

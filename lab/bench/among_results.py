"""A bench sheet that is handed to the reader of lab files. Its bottles are never repeats."""

from collections.abc import Mapping

from lab.bench.cells import COLUMNS, read_rows
from lab.bench.files import work_out_sheet
from lab.bench.sheets import sheet_text
from lab.bench.texts import SheetText
from lab.common.advice import IN_A_PROFILE, Advice
from lab.common.problems import InputError, Problem
from lab.flags import Flag
from lab.reading.count.sheet import SheetOutcome
from lab.reading.figure_count import Fate, TakenFor
from lab.reading.list_headers import ListSheet
from lab.reading.outcome import Reading, Skipped
from lab.reading.request import ReadOptions
from lab.records import Result

_UNUSED = Fate(TakenFor.SKIPPED, "on a bench sheet, but no reading of a row that was worked out")

_WORKINGS = "`overstrength bench FILE` shows its workings"
BESIDE_RESULTS = "is a bench sheet, and was skipped since the file has results; " + Advice(
    _WORKINGS, page="upload it on the Bench page to keep its bottles with its results"
)
_WORKED_OUT = "is a bench sheet, so each result is worked out from its readings; " + Advice(
    _WORKINGS, page="once it is imported, the Bench page shows its workings"
)
_REFUSED = (
    "is a bench sheet, and its rows are bottles and not results. One that is unfinished can be "
    "completed on the Bench page. If each row is a finished result, ignore the columns of "
    "readings " + IN_A_PROFILE
)


def bench_reading(
    sheets: Mapping[SheetOutcome, ListSheet], options: ReadOptions, problems: list[Problem]
) -> Reading:
    """Each result has its flags as remarks, which is how a file's own doubts are kept."""
    results: list[Result] = []
    skipped: list[Skipped] = []
    warnings: list[str] = []
    texts: list[SheetText] = []
    flags: list[Flag] = []
    for outcome, sheet in sheets.items():
        place = sheet.grid.source.at()
        try:
            text = sheet_text(sheet, options)
            if any(other.source == text.source for other in texts):  # Files of one name.
                text.source = text.source._replace(file=f"{text.source.file} ({len(texts) + 1})")
            worked = work_out_sheet(text, skip_bad_rows=options.skip_bad_rows)
        except InputError as error:
            problems += (*error.problems, Problem(place, _REFUSED))
            continue
        for result, sample in zip(worked.results, worked.batch.samples, strict=True):
            results.append(result.with_remarks("; ".join(flag.message for flag in sample.flags)))
        texts.append(text)
        flags += worked.flags
        outcome.left_out = _UNUSED
        used = [row.number for row in read_rows(text.rows).rows]
        outcome.readings = used, sheet.columns(*COLUMNS)
        skipped += worked.skipped
        warnings += (f"{place}: " + _WORKED_OUT, *worked.warnings)
        told = {control.flag.message for control in worked.batch.controls}
        doubts = (flag for flag in worked.flags if flag.message not in told)
        warnings += (f"{place}: sample {each.result.sample.id}: {each.message}" for each in doubts)
    return Reading(
        tuple(results),
        tuple(skipped),
        warnings=tuple(warnings),
        benches=tuple(texts),
        bench_flags=tuple(flags),
    )

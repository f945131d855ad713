"""Which of a sheet's samples are reported, and which are due to be."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

from sqlalchemy import func, select
from sqlalchemy.orm import aliased
from sqlmodel import col

from lab import Result
from lab.bench.batch import WorkedSample
from overstrength.ledger.bench.sheets import SampleTest, StoredSheet, load_sheets
from overstrength.ledger.results.loading import STANDING
from overstrength.store.tables import BenchEntry, BenchResult, Import, ResultRow
from overstrength.store.work import Snapshot, Work

AnalysisState = Literal["in progress", "to report", "changed", "reported", "withdrawn", "left out"]


class ReportedResult(NamedTuple):
    result_id: int
    line: int
    entry_id: int
    shown: str
    withheld: str
    """Why it does not count, such as "awaiting approval"."""
    is_withdrawn: bool


class AnalysisLine(NamedTuple):
    analysis: SampleTest
    state: AnalysisState
    """It is "changed" when its readings are no longer those that were reported.

    It is "withdrawn" until they change, and can be reported again all the same.
    """
    finished: WorkedSample | None
    reported: ReportedResult | None

    @property
    def due(self) -> WorkedSample | None:
        return self.finished if self.state in ("to report", "changed", "withdrawn") else None


def reported_from(snapshot: Snapshot, sheet_ids: Iterable[int]) -> dict[int, list[ReportedResult]]:
    """By the sheet's number, oldest first."""
    standing = select(col(Import.id)).where(col(Import.state) != "withdrawn").correlate(None)
    later, report = aliased(BenchResult), aliased(Import)
    elsewhere = select(func.max(later.sheet_id)).where(
        col(later.result_id) == BenchResult.result_id,
        col(later.id) > BenchResult.id,
        col(later.sheet_id) != BenchResult.sheet_id,
        col(later.batch_id).in_(standing),
    )
    query = (
        select(BenchResult, col(ResultRow.qualifier), col(ResultRow.value), STANDING.label("why"))
        .add_columns(elsewhere.correlate(BenchResult).scalar_subquery().label("elsewhere"))
        .add_columns(col(report.state), col(report.withdrawn_because))
        .join(report, col(report.id) == BenchResult.batch_id)
        .join(ResultRow, col(ResultRow.id) == BenchResult.result_id)
        .join(Import, col(Import.id) == ResultRow.batch_id)
        .where(col(BenchResult.sheet_id).in_(sheet_ids))
        .order_by(col(BenchResult.id))
    )
    found = defaultdict(list)
    for row in snapshot.rows(query):
        shown = row.qualifier + row.value
        why = row.why or (f"reported again from sheet {row.elsewhere}" if row.elsewhere else "")
        if is_withdrawn := row.state == "withdrawn":
            why = f"withdrawn: {row.withdrawn_because}"
        found[row.sheet_id].append(
            ReportedResult(row.result_id, row.line, row.entry_id, shown, why, is_withdrawn)
        )
    return found


def analysis_lines(sheet: StoredSheet, reports: Sequence[ReportedResult]) -> Iterator[AnalysisLine]:
    withdrawn_first = sorted(reports, key=lambda report: not report.is_withdrawn)
    latest = {sheet.analysis(report.line): report for report in withdrawn_first}
    earlier = {report.entry_id: sheet.as_of(report.entry_id) for report in latest.values()}
    in_use = {sheet.analysis(line) for line, row in sheet.rows.items() if not row.get("left_out")}
    for analysis in filter(None, dict.fromkeys(map(sheet.analysis, sheet.rows))):
        finished, report = sheet.finished.get(analysis), latest.get(analysis)
        is_wanted = analysis in in_use and not sheet.abandoned_because
        then = earlier[report.entry_id] if report else None
        is_same = then and _workings(then, analysis) == _workings(sheet, analysis)
        state: AnalysisState
        if report and not report.is_withdrawn and (finished or not report.withheld):
            state = "reported" if is_same else "changed"
        elif finished:
            state = "withdrawn" if is_same else "to report"
        else:
            state = "in progress" if is_wanted else "left out"
        yield AnalysisLine(analysis, state, finished, report)


def _workings(sheet: StoredSheet, analysis: SampleTest) -> object:
    worked = sheet.worked.get(analysis)
    return worked and (worked, sheet.bottles_of(worked))


def due_from(snapshot: Snapshot, sheet: StoredSheet) -> list[WorkedSample]:
    lines = analysis_lines(sheet, reported_from(snapshot, [sheet.id])[sheet.id])
    return [line.due for line in lines if line.due]


def begun_at_the_bench(snapshot: Snapshot, numbers: Collection[str]) -> set[tuple[str, str]]:
    """The number and test of each of these samples that is on a sheet, and not yet reported."""
    naming = col(BenchEntry.heading) == "sample", col(BenchEntry.text).in_(numbers)
    named = snapshot.session.scalars(select(col(BenchEntry.sheet_id)).where(*naming))
    sheets = load_sheets(snapshot, named)
    reports, begun = reported_from(snapshot, list(sheets)), set()
    for sheet in sheets.values():
        for (sample, test), state, *_ in analysis_lines(sheet, reports[sheet.id]):
            if sample.id in numbers and state in ("in progress", "to report"):
                begun.add((sample.id, test))
    return begun


def results_from(sheet: StoredSheet, due: Iterable[WorkedSample]) -> tuple[Result, ...]:
    return tuple(each.result(sheet.source) for each in due)


def link_results(
    work: Work, sheet: StoredSheet, import_id: int, stored: Iterable[tuple[int, Result]]
) -> None:
    """Tie each of an import's numbered results that the sheet gives to its readings."""
    result_ids = {(result.row, result.shown): n for n, result in stored}
    links = [
        {
            "result_id": result_id,
            "batch_id": import_id,
            "sheet_id": sheet.id,
            "line": each.row,
            "entry_id": sheet.last_entry,
            "flags": "\n".join(flag.message for flag in each.flags),
        }
        for each in sheet.worked.values()
        if (result_id := result_ids.get((each.row, each.result(sheet.source).shown)))
    ]
    work.add_all(BenchResult, links)

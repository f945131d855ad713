"""Results whose readings were changed after they were reported. They count until replaced."""

from decimal import Decimal
from typing import NamedTuple

from sqlalchemy import select
from sqlmodel import col

from lab import Result, analyte_name
from lab.bench.batch import WorkedSample
from overstrength.ledger.bench.flags import AS_LAST_REPORTED
from overstrength.ledger.bench.sheets import load_sheet
from overstrength.ledger.results.loading import PENDING, STANDING
from overstrength.store.tables import BenchResult, Import, ResultRow, SampleRow, Site
from overstrength.store.work import Snapshot, Work


class ResultInDoubt(NamedTuple):
    sheet_id: int
    site: str
    sample: str
    analyte: str
    qualifier: str
    value: str
    doubt: str

    def __str__(self) -> str:
        what = f"{analyte_name(self.analyte)} of sample {self.sample} at {self.site}"
        return f"{what} stands at {self.qualifier}{self.value} mg/L, but {self.doubt}."

    def may_be(self, result: Result) -> bool:
        """By its value, since a merged sample goes by another number."""
        ours = (self.site, self.analyte, self.qualifier, Decimal(self.value))
        return ours == (result.sample.site, result.analyte, result.qualifier, result.value)


def results_in_doubt(snapshot: Snapshot) -> list[ResultInDoubt]:
    """Those that count, or will once they are approved."""
    query = (
        select(
            *map(col, (BenchResult.sheet_id, Site.name, SampleRow.label, ResultRow.analyte)),
            *map(col, (ResultRow.qualifier, ResultRow.value, BenchResult.doubt)),
        )
        .join(ResultRow, col(ResultRow.id) == BenchResult.result_id)
        .join(Import, col(Import.id) == ResultRow.batch_id)
        .join(SampleRow, col(SampleRow.id) == ResultRow.sample_id)
        .join(Site, col(Site.id) == SampleRow.site_id)
        .where(col(BenchResult.doubt) != "", AS_LAST_REPORTED, STANDING.in_(["", PENDING]))
    )
    return [ResultInDoubt(*row) for row in snapshot.rows(query.order_by(col(BenchResult.id)))]


def note_doubts(work: Work, sheet_id: int) -> None:
    """Call after a sheet is written on. Every report is judged, since a later one can be undone."""
    if not (links := work.all(BenchResult, col(BenchResult.sheet_id) == sheet_id)):
        return
    known, sheet = results_in_doubt(work), load_sheet(work, sheet_id)
    earlier = {link.entry_id: sheet.as_of(link.entry_id) for link in links}
    for link in links:
        analysis = sheet.analysis(link.line)
        assert analysis
        then, now = earlier[link.entry_id].worked[analysis], sheet.worked.get(analysis)
        work.change(link, doubt=_doubt(sheet_id, then, now))
    work.notices += (str(each) for each in results_in_doubt(work) if each not in known)


def _doubt(sheet_id: int, then: WorkedSample, now: WorkedSample | None) -> str:
    changed = f"bench sheet {sheet_id} has been changed since, and now gives"
    if now is None:
        return f"{changed} no result"
    if now.estimate.shown != then.estimate.shown:
        return f"{changed} {now.estimate.shown} mg/L"
    is_alike = {flag.code for flag in now.flags} == {flag.code for flag in then.flags}
    return "" if is_alike else f"{changed} it other flags"

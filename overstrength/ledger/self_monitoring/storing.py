"""Making an accepted report's results count, and taking them back."""

from collections.abc import Sequence

from sqlmodel import col

import lab
from lab import Problem, Result
from lab.common.problems import refuse
from overstrength.ledger.accounts.lookup import site_names, sites_of
from overstrength.ledger.imports.states import imports_changed, open_import
from overstrength.ledger.results.flags import add_flags
from overstrength.ledger.results.holding_times import own_holding_times
from overstrength.ledger.results.loading import Loaded, add_results, add_samples, load
from overstrength.ledger.self_monitoring.repeats import SortedResults, difference, sort_against
from overstrength.store.tables import Import, RepeatedResult, Report, ResultRow, SampleRow
from overstrength.store.work import Snapshot, Work


def compared(
    snapshot: Snapshot, account_id: int, results: Sequence[Result]
) -> tuple[Loaded, SortedResults]:
    """What the account's accepted reports hold for the same days, and these results beside it."""
    stored = load(
        snapshot,
        col(SampleRow.site_id).in_(sites_of(snapshot, [account_id])),
        col(SampleRow.day).in_({result.sample.date for result in results}),
        col(SampleRow.reported_by) == account_id,
    )
    return stored, sort_against(results, stored.results)


def contradictions(snapshot: Snapshot, stored: Loaded, found: SortedResults) -> list[Problem]:
    problems = []
    for result, place in found.differing:
        (row,) = snapshot.all(ResultRow, col(ResultRow.id) == stored.ids[place])
        repeats = snapshot.all(RepeatedResult, col(RepeatedResult.result_id) == row.id)
        imports = col(Report.batch_id).in_([row.batch_id, *(each.batch_id for each in repeats)])
        report, *_ = snapshot.all(Report, imports, col(Report.state) == "accepted")
        cause = (
            f"{difference(result, stored.results[place])} in report {report.id}; both cannot be "
            f"accepted, so if that one is wrong, an officer must take it back first"
        )
        problems.append(Problem(result.sample.id, cause))
    return problems


def store_results(work: Work, report: Report, results: Sequence[Result]) -> Import:
    """A result that an earlier report holds too stands once, for as long as either report does."""
    stored, found = compared(work, report.account_id, results)
    refuse(contradictions(work, stored, found))
    record = open_import(work, "report", f"Report {report.id}", len(found.new))
    repeats = [{"batch_id": record.id, "result_id": stored.ids[n]} for n in found.repeated]
    work.add_all(RepeatedResult, repeats)

    # A sample that was stored before keeps its number, and so its exceedances keep their history.
    samples = dict.fromkeys(result.sample for result in found.new)
    new = [sample for sample in samples if sample not in stored.sample_ids]
    sites = site_names(work, sites_of(work, [report.account_id]))
    site_ids = {name: site_id for site_id, name in sites.items()}
    sample_ids = stored.sample_ids | add_samples(work, new, site_ids, reported_by=report.account_id)

    flags = lab.quality_flags(found.new, today=work.today, holding_times=own_holding_times(work))
    add_flags(work, flags, found.new, add_results(work, record, found.new, sample_ids))
    imports_changed(work, record)
    return record

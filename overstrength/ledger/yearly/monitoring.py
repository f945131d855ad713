"""The samplings, inspections and reports of a period, against those that were required."""

from collections import Counter, defaultdict
from typing import Any

from sqlalchemy import func, select
from sqlmodel import col

from lab import analyte_name
from lab.common.periods import Period
from limits.duties import Occasion
from overstrength.ledger.accounts.lookup import site_names
from overstrength.ledger.duties.progress import progress_of
from overstrength.ledger.results.loading import SELF_REPORTED, STANDING, UTILITYS_OWN
from overstrength.ledger.yearly.chapters import Chapter
from overstrength.spreadsheets import Cell
from overstrength.store.tables import (
    AccountRow,
    Checkup,
    Duty,
    Import,
    Report,
    ResultRow,
    SampleRow,
)
from overstrength.store.work import Snapshot

_WORK = {
    ("sampling", "utility"): "Sampling by the utility",
    ("inspection", "utility"): "Inspection",
    ("sampling", "customer"): "Sampling by businesses",
    ("report", "customer"): "Self-monitoring report",
    ("maintenance", "customer"): "Interceptor maintenance",
}
_OUTCOMES = ("On time", "Late", "Not done", "Excused", "Not yet due")

Occasions = list[tuple[Duty, Occasion]]


def occasions_due(snapshot: Snapshot, period: Period) -> Occasions:
    """Sampling that was arranged for a customer is not required of the utility."""
    required = (col(Duty.kind).in_([kind for kind, _ in _WORK]), col(Duty.cause) != "review")
    return [
        (progress.duty, occasion)
        for progress in progress_of(snapshot, *required)
        for occasion in progress.during(period)
    ]


def done_against_required(snapshot: Snapshot, period: Period, due: Occasions) -> Chapter:
    tallies: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for duty, occasion in due:
        tallies[duty.kind, duty.owed_by] += _outcomes(snapshot, occasion)
    done, in_all = _done_in(snapshot, period), sum(tallies.values(), Counter[str]())
    return Chapter(
        title="Done against required",
        method=(
            "“Done in all” counts the samples with a result, inspections, reports received and not "
            "returned, and maintenance records of the period, required or not. The other columns "
            "count what fell due in it, whenever that was done. Required sampling counts once for "
            "each analyte."
        ),
        header=("Work", "Done in all", "Required", *_OUTCOMES),
        rows=[
            [name, done[work], tallies[work].total(), *(tallies[work][n] for n in _OUTCOMES)]
            for work, name in _WORK.items()
        ],
        headlines={
            "Samples, inspections, reports and maintenance required": in_all.total(),
            "Of those, not done": in_all["Not done"],
        },
    )


def not_done(snapshot: Snapshot, due: Occasions) -> Chapter:
    missed: dict[int, list[Occasion]] = defaultdict(list)
    duties = {duty.id: duty for duty, _ in due}
    for duty, occasion in due:
        if _outcomes(snapshot, occasion)["Not done"]:
            missed[duty.id].append(occasion)
    sites = site_names(snapshot, {duty.site_id for duty in duties.values() if duty.site_id})
    names = dict(snapshot.plain_rows(select(col(AccountRow.id), col(AccountRow.name))))
    rows: list[list[Cell]] = []
    for duty_id, occasions in missed.items():
        duty = duties[duty_id]
        whose = ", ".join(filter(None, (names.get(duty.account_id), sites.get(duty.site_id or 0))))
        what = ", ".join(filter(None, (_WORK[duty.kind, duty.owed_by], analyte_name(duty.analyte))))
        short = sum(each.wanted for each in occasions)
        rows.append([whose, what, short, occasions[0].due_on, occasions[-1].due_on])
    return Chapter(
        title="Not done",
        method="What fell due in the period, and was missed or is still owed.",
        header=("Business or site", "Work", "Short by", "First due", "Last due"),
        rows=sorted(rows, key=lambda row: str(row[0]).casefold()),
    )


def _outcomes(snapshot: Snapshot, occasion: Occasion) -> Counter[str]:
    if occasion.is_excused:
        return Counter({"Excused": occasion.required})
    counted = occasion.records[: occasion.required]
    outcomes = Counter("On time" if each.done <= occasion.due_on else "Late" for each in counted)
    unmet = "Not done" if occasion.due_on < snapshot.today else "Not yet due"
    outcomes[unmet] = occasion.required - len(counted)
    return outcomes


def _done_in(snapshot: Snapshot, period: Period) -> dict[tuple[str, str], int]:
    def during(day: Any) -> Any:
        return col(day).between(period.start, period.end)

    bottles = func.count(func.coalesce(SampleRow.merged_into, SampleRow.id).distinct())
    samples = select(bottles).select_from(ResultRow).join(SampleRow).join(Import)
    samples = samples.where(during(SampleRow.day), STANDING == "")
    checkups = select(func.count()).where(during(Checkup.day), col(Checkup.voided_because) == "")
    reports = select(func.count()).where(during(Report.received_on))
    queries = {
        ("sampling", "utility"): samples.where(UTILITYS_OWN),
        ("inspection", "utility"): checkups.where(col(Checkup.kind) == "inspection"),
        ("sampling", "customer"): samples.where(SELF_REPORTED),
        ("report", "customer"): reports.where(col(Report.state) != "returned"),
        ("maintenance", "customer"): checkups.where(col(Checkup.kind) == "maintenance"),
    }
    return {work: snapshot.session.scalar(query) or 0 for work, query in queries.items()}

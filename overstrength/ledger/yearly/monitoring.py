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
from overstrength.ledger.results.loading import STANDING, UTILITYS_OWN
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
    "sampling": "Sampling",
    "inspection": "Inspection",
    "report": "Self-monitoring report",
    "maintenance": "Interceptor maintenance",
}
_OUTCOMES = ("On time", "Late", "Not done", "Not yet due")

Occasions = list[tuple[Duty, Occasion]]


def occasions_due(snapshot: Snapshot, period: Period) -> Occasions:
    """Sampling that was arranged for a customer is not required of the utility."""
    required = (col(Duty.kind).in_(_WORK), col(Duty.cause) != "review")
    return [
        (progress.duty, occasion)
        for progress in progress_of(snapshot, *required)
        for occasion in progress.during(period)
    ]


def done_against_required(snapshot: Snapshot, period: Period, due: Occasions) -> Chapter:
    tallies: dict[str, Counter[str]] = defaultdict(Counter)
    for duty, occasion in due:
        tallies[duty.kind] += _outcomes(snapshot, occasion)
    done = _done_in(snapshot, period)
    return Chapter(
        title="Done against required",
        method=(
            "“Done in all” counts the utility’s samples that have a result, inspections, accepted "
            "reports and maintenance records, required or not. The other columns count what fell "
            "due in the period. Required sampling counts once for each analyte."
        ),
        header=("Work", "Done in all", "Required", *_OUTCOMES),
        rows=[
            [name, done[kind], tallies[kind].total(), *(tallies[kind][n] for n in _OUTCOMES)]
            for kind, name in _WORK.items()
        ],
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
        what = ", ".join(filter(None, (_WORK[duty.kind], analyte_name(duty.analyte))))
        short = sum(each.required - len(each.records) for each in occasions)
        rows.append([whose, what, short, occasions[0].due_on, occasions[-1].due_on])
    return Chapter(
        title="Not done",
        method="What fell due in the period, and was missed or is still owed.",
        header=("Business or site", "Work", "Short by", "First due", "Last due"),
        rows=sorted(rows, key=lambda row: str(row[0]).casefold()),
    )


def _outcomes(snapshot: Snapshot, occasion: Occasion) -> Counter[str]:
    counted = occasion.records[: occasion.required]
    outcomes = Counter("On time" if each.done <= occasion.due_on else "Late" for each in counted)
    unmet = "Not done" if occasion.due_on < snapshot.today else "Not yet due"
    outcomes[unmet] = occasion.required - len(counted)
    return outcomes


def _done_in(snapshot: Snapshot, period: Period) -> Counter[str]:
    def during(day: Any) -> Any:
        return col(day).between(period.start, period.end)

    checkups = select(col(Checkup.kind), func.count()).where(
        during(Checkup.day), col(Checkup.voided_because) == ""
    )
    done = Counter(dict(snapshot.plain_rows(checkups.group_by(col(Checkup.kind)))))
    bottles = func.count(func.coalesce(SampleRow.merged_into, SampleRow.id).distinct())
    samples = select(bottles).select_from(ResultRow).join(SampleRow).join(Import)
    standing = samples.where(during(SampleRow.day), UTILITYS_OWN, STANDING == "")
    done["sampling"] = snapshot.session.scalar(standing) or 0
    reports = select(func.count()).where(
        during(Report.received_on), col(Report.state) == "accepted"
    )
    done["report"] = snapshot.session.scalar(reports) or 0
    return done

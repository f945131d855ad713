"""A period's exceedances by kind, and what the utility did about them."""

from collections import defaultdict

from sqlalchemy import select
from sqlmodel import col

from lab import analyte_name
from lab.common.periods import Period
from limits import Status
from limits.limit import LIMIT_KINDS
from overstrength.ledger.exceedances.follow_up import STANDING
from overstrength.ledger.exceedances.records import status_on
from overstrength.ledger.notices.totals import enforcement_in
from overstrength.ledger.yearly.chapters import Chapter
from overstrength.spreadsheets import Cell
from overstrength.store.tables import Exceedance
from overstrength.store.work import Snapshot


def exceedances_by_kind(snapshot: Snapshot, period: Period) -> Chapter:
    query = select(Exceedance).where(
        col(Exceedance.day).between(period.start, period.end),
        col(Exceedance.state).in_(STANDING),
        status_on(snapshot.today) == Status.EXCEEDS.value,
    )
    kinds: dict[tuple[str, str], list[Exceedance]] = defaultdict(list)
    for each in snapshot.rows(query):
        kinds[each.name or analyte_name(each.analyte), _limit_words(each)].append(each)
    rows: list[list[Cell]] = []
    for kind, found in sorted(kinds.items(), key=lambda item: (-len(item[1]), item[0])):
        sites = {each.site_id for each in found}
        resolved = [each for each in found if each.state == "resolved"]
        rows.append([*kind, len(found), len(sites), len(resolved)])
    return Chapter(
        title="Exceedances",
        method=(
            "Results that broke a limit, by the day of the sample. Left out are those that an "
            "officer dismissed, and those that the lab’s figure leaves in doubt."
        ),
        header=("Analyte", "Limit", "Exceedances", "Sites", "Resolved since"),
        rows=rows,
        headlines={"Results that broke a limit": sum(map(len, kinds.values()))},
    )


def _limit_words(exceedance: Exceedance) -> str:
    """A row of an earlier format names no kind of limit."""
    if kind := LIMIT_KINDS.get(exceedance.limit_kind):
        return kind.label.capitalize()
    return f"{exceedance.basis.capitalize()}, {exceedance.bound}"


def actions_taken(snapshot: Snapshot, period: Period) -> Chapter:
    totals = enforcement_in(snapshot, period)
    rows: list[list[Cell]] = [[kind.capitalize(), count] for kind, count in totals.actions.items()]
    levied = {f"Penalties levied ({code})": amount for code, amount in totals.penalties.items()}
    rows += ([*each] for each in levied.items())
    return Chapter(
        title="Actions and penalties",
        method="By the day of the action. Those since withdrawn or cancelled are left out.",
        header=("Action", "In all"),
        rows=rows,
        headlines={"Notices served": totals.actions["notice"], **levied},
    )

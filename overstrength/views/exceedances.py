"""The exceedance queue, and the sites that keep coming back to it."""

from collections.abc import Collection
from datetime import date
from typing import Any, Literal, NamedTuple

from sqlalchemy import ColumnElement, case, func, select
from sqlmodel import col

from lab import analyte_name
from lab.common.periods import Period
from lab.display_units import DisplayUnits
from limits import Finding
from overstrength.access import Actor, Role
from overstrength.explain import TextTable
from overstrength.finding_words import FINDING_HEADER, as_shown, finding_cells
from overstrength.ledger.accounts.lookup import account_coded, site_names
from overstrength.ledger.duties.resamples import (
    awaits_a_resample,
    resample_after,
    resample_is_overdue,
    resamples_after,
)
from overstrength.ledger.duties.verdicts import Resample
from overstrength.ledger.exceedances.follow_up import STANDING, UNSETTLED, ExceedanceFile, file_of
from overstrength.ledger.exceedances.records import finding_from, status_on
from overstrength.ledger.notices.records import is_served_on, reply_is_overdue, served_on
from overstrength.ledger.units import units_of_site, units_of_sites
from overstrength.store.database import Database
from overstrength.store.tables import Exceedance, ExceedanceState, SampleRow, Site
from overstrength.views.exports import EVERYTHING, Selection
from overstrength.views.paging import Page, page_of
from overstrength.views.scope import Holder, Holders, at_account, at_sites_matching

Order = Literal["worst", "newest", "resample"]
Overdue = Literal["", "resample", "reply"]
ResampleState = Literal["", "due", "overdue", "reported"]


class ExceedanceLine(NamedTuple):
    id: int
    finding: Finding
    holders: tuple[Holder, ...]
    state: ExceedanceState
    resample_due: date | None
    resample: ResampleState
    resample_passed: bool | None
    """None unless one is reported, and that can be told."""
    reply_overdue: bool


class Offender(NamedTuple):
    site: str
    holders: tuple[Holder, ...]
    exceedances: int
    latest: date


def find_exceedances(
    db: Database,
    actor: Actor,
    states: Collection[str] = UNSETTLED,
    search: str = "",
    analyte: str = "",
    account: str = "",
    order: Order = "worst",
    page: int = 1,
    *,
    overdue: Overdue = "",
    unserved: bool = False,
) -> Page[ExceedanceLine]:
    """In the order "resample", only those with a day for a new sample are listed.

    `unserved` leaves out those of which the account has had a notice.
    """
    with db.snapshot(actor, Role.OFFICER, Role.TECHNICIAN) as snapshot:
        query = select(col(Exceedance.id)).where(
            col(Exceedance.state).in_(states),
            at_sites_matching(Exceedance.site_id, search),
            at_account(snapshot, Exceedance.site_id, Exceedance.day, account),
        )
        if analyte:
            query = query.where(col(Exceedance.analyte) == analyte)
        if order == "resample":
            query = query.where(col(Exceedance.resample_due) >= date.min)
        if overdue:
            is_overdue = resample_is_overdue if overdue == "resample" else reply_is_overdue
            query = query.where(is_overdue(snapshot.today))
        if unserved:
            query = query.where(~is_served_on(account_coded(snapshot, account).id))
        found = page_of(
            snapshot, query.order_by(*_sorting(order, snapshot.today), col(Exceedance.id)), page
        )
        ids = [row.id for row in found.rows]
        on_the_page = col(Exceedance.id).in_(ids)
        records = {r.id: r for r in snapshot.all(Exceedance, on_the_page)}
        waits = select(
            col(Exceedance.id), _resample_state(snapshot.today), reply_is_overdue(snapshot.today)
        )
        waiting = {row[0]: row for row in snapshot.rows(waits.where(on_the_page))}
        resampled = (r for r in records.values() if waiting[r.id][1] == "reported")
        passed = {n: each.passed for n, each in resamples_after(snapshot, resampled).items()}
        sites = site_names(snapshot, {record.site_id for record in records.values()})
        taken = col(SampleRow.id).in_(record.sample_id for record in records.values())
        samples: dict[int | None, SampleRow] = {s.id: s for s in snapshot.all(SampleRow, taken)}
        holders, units = Holders(snapshot, sites), units_of_sites(snapshot, sites)
    return found.holding(
        ExceedanceLine(
            r.id,
            as_shown(
                finding_from(r, sites[r.site_id], samples.get(r.sample_id), snapshot.today),
                units[r.site_id],
            ),
            holders.on(r.site_id, r.day),
            r.state,
            r.resample_due,
            resample=waiting[r.id][1],
            resample_passed=passed.get(r.id),
            reply_overdue=bool(waiting[r.id][2]),
        )
        for r in map(records.__getitem__, ids)
    )


def _resample_state(today: date) -> ColumnElement[str]:
    was_asked_for = col(Exceedance.state).in_(UNSETTLED) & col(Exceedance.resample_due).is_not(None)
    return case(
        (resample_is_overdue(today), "overdue"),
        (awaits_a_resample(today), "due"),
        (was_asked_for & ~awaits_a_resample(date.min), "reported"),
        else_="",
    )


def _sorting(order: Order, today: date) -> list[Any]:
    if order == "worst":  # "exceeds" sorts before "indeterminate".
        return [status_on(today), col(Exceedance.severity).desc()]
    return [col(Exceedance.day).desc() if order == "newest" else col(Exceedance.resample_due)]


def findings_table(db: Database, actor: Actor, selection: Selection = EVERYTHING) -> TextTable:
    """What `export_findings` gives scripts, for people: rounded, and in each tariff's units."""
    query = select(Exceedance, col(Site.name), SampleRow).select_from(Exceedance).join(Site)
    query = query.outerjoin(SampleRow, col(SampleRow.id) == Exceedance.sample_id)
    query = query.where(col(Exceedance.state) != "cleared").order_by(col(Exceedance.id))
    with db.snapshot(actor, Role.OFFICER, Role.TECHNICIAN) as snapshot:
        query = selection.narrow(snapshot, query, day=Exceedance.day, site=Exceedance.site_id)
        found = snapshot.session.execute(query).all()
        units = units_of_sites(snapshot, {record.site_id for record, _, _ in found})
        rows = []
        for record, site, sample in found:
            finding = finding_from(record, site, sample, snapshot.today)
            cells = finding_cells(as_shown(finding, units[record.site_id]))
            rows.append([str(record.id), *cells, record.state, str(record.resample_due or "")])
    return TextTable(("Id", *FINDING_HEADER, "State", "Resample due"), rows)


def exceeded_analytes(db: Database, actor: Actor) -> dict[str, str]:
    """The analytes and sums that have had a finding, by their names."""
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        query = select(col(Exceedance.analyte), func.max(Exceedance.name))
        found = snapshot.rows(query.group_by(col(Exceedance.analyte)))
    return dict(sorted((name or analyte_name(key), key) for key, name in found))


def repeat_offenders(db: Database, actor: Actor, page: int = 1) -> Page[Offender]:
    """Sites with two or more exceedances in the 12 months up to the latest one, most first."""
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        latest = snapshot.session.scalar(select(func.max(Exceedance.day))) or snapshot.today
        query = (
            select(
                col(Exceedance.site_id),
                func.count(),
                func.min(Exceedance.day),
                func.max(Exceedance.day),
            )
            .where(col(Exceedance.state).in_(STANDING), status_on(snapshot.today) == "exceeds")
            .where(col(Exceedance.day) >= Period.months_to(latest, 12).start)
            .group_by(col(Exceedance.site_id))
            .having(func.count() > 1)
            .order_by(func.count().desc(), col(Exceedance.site_id))
        )
        found = page_of(snapshot, query, page)
        sites = site_names(snapshot, [row.site_id for row in found.rows])
        holders = Holders(snapshot, sites)
    return found.holding(
        Offender(sites[n], holders.during(n, Period(first, last)), times, last)
        for n, times, first, last in found.rows
    )


def exceedance_file(db: Database, actor: Actor, exceedance_id: int) -> ExceedanceFile:
    with db.snapshot(actor, Role.OFFICER, Role.TECHNICIAN) as snapshot:
        return file_of(snapshot, snapshot.get(Exceedance, exceedance_id, "exceedance"))


class FollowUp(NamedTuple):
    resample: Resample | None
    resample_state: ResampleState
    units: DisplayUnits
    unserved: tuple[Holder, ...]
    """The accounts on which a notice can still be served."""


def exceedance_follow_up(db: Database, actor: Actor, exceedance_id: int) -> FollowUp:
    with db.snapshot(actor, Role.OFFICER, Role.TECHNICIAN) as snapshot:
        record = snapshot.get(Exceedance, exceedance_id, "exceedance")
        state = select(_resample_state(snapshot.today)).where(col(Exceedance.id) == record.id)
        served = served_on(snapshot, record.id)
        accounts = file_of(snapshot, record).accounts if record.state in UNSETTLED else ()
        return FollowUp(
            resample=resample_after(snapshot, record),
            resample_state=snapshot.rows(state)[0][0],
            units=units_of_site(snapshot, record.site_id),
            unserved=tuple(Holder(a.code, a.name) for a in accounts if a.id not in served),
        )

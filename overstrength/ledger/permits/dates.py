"""Keeping a permit's limits and duties to its dates, and carrying them on to a renewal."""

from sqlmodel import col

from lab import InputError, analyte_name
from lab.common.periods import Period
from overstrength.ledger.account_duties import (
    duty_words,
    first_day_held,
    programme_of,
    warn_of_surprises,
)
from overstrength.ledger.consequences import sites_changed
from overstrength.ledger.duties.entering import add_duty, duties_caused_by, withdraw_duty
from overstrength.ledger.duties.next_due import note_duties_due
from overstrength.ledger.permits.limits import limits_of, warn_of_overlaps
from overstrength.ledger.permits.records import term_of, title_of
from overstrength.store.tables import AccountRow, Duty, PermitRow, SitePermit
from overstrength.store.work import Work


def check_term(work: Work, permit: PermitRow) -> None:
    """`permit` is as it would be stored."""
    term = term_of(permit)
    if term.end < term.start:
        raise InputError(f"the permit cannot end on {term.end}, before it starts on {term.start}")
    if not first_day_held(work, permit.account_id, None, term):
        raise InputError(f"the account is not open on any day from {term.start} to {term.end}")
    programme = programme_of(work, permit.account_id, term.start)
    if programme and (latest := programme.latest_end(term.start)) and term.end > latest:
        raise InputError(
            f"a permit from {term.start} can run to {latest} at the latest ({programme.section})"
        )
    theirs = col(PermitRow.account_id) == permit.account_id
    for other in work.all(PermitRow, theirs, col(PermitRow.id) != permit.id):
        if other.number == permit.number and not other.revoked and term.overlap(term_of(other)):
            raise InputError(
                f"the account has permit {other.number} from {other.starts} to {other.ends} "
                "already; amend or renew that one"
            )
    namesakes = (col(PermitRow.number) == permit.number, ~col(PermitRow.revoked), ~theirs)
    for other in work.all(PermitRow, *namesakes)[:1]:
        holder = work.get(AccountRow, other.account_id, "account")
        work.notices.append(f"{holder.name} has a permit numbered {permit.number} too.")


def move_term(work: Work, permit: PermitRow, term: Period) -> None:
    """What began or ended with the permit still does. The rest is cut down to its new days."""
    before, limits = term_of(permit), limits_of(work, permit)
    work.change(permit, starts=term.start, ends=term.end)

    def moved(part: SitePermit | Duty) -> Period | None:
        starts = term.start if part.starts == before.start else max(part.starts, term.start)
        ends = term.end if part.ends == before.end else min(part.ends, term.end)
        first = first_day_held(work, permit.account_id, part.site_id, Period(starts, ends))
        return Period(first, ends) if first else None

    for limit in limits:
        if days := moved(limit):
            work.change(limit, starts=days.start, ends=days.end, reference=permit.number)
        else:
            work.change(limit, revoked=True)
            work.notices.append(f"{_limit_words(limit)} has no days left, and is revoked.")
    if term.start < before.start or term.end > before.end:
        for limit in limits_of(work, permit):
            warn_of_overlaps(work, limit)
    for duty in duties_caused_by(work, "permit", permit.id):
        days = moved(duty)
        if days and (duty.deadline is None or duty.deadline in days):
            work.change(duty, starts=days.start, ends=days.end, reason=title_of(permit))
            note_duties_due(work, col(Duty.id) == duty.id)
        else:
            withdraw_duty(work, duty)
            work.notices.append(f"{duty_words(duty)} is outside the permit, and is withdrawn.")
    if limits:
        sites_changed(work, {each.site_id for each in limits}, min(before.start, term.start))


def revoke(work: Work, permit: PermitRow) -> None:
    limits = limits_of(work, permit)
    work.change(permit, revoked=True)
    for limit in limits:
        work.change(limit, revoked=True)
    for duty in duties_caused_by(work, "permit", permit.id):
        withdraw_duty(work, duty)
    sites_changed(work, {limit.site_id for limit in limits}, permit.starts)


def carry_on(work: Work, permit: PermitRow, renewal: PermitRow) -> None:
    """The limits and recurring duties that ran to the permit's last day go on under its renewal."""
    _carry_limits(work, permit, renewal)
    _carry_duties(work, permit, renewal)


def _carry_limits(work: Work, permit: PermitRow, renewal: PermitRow) -> None:
    in_order = sorted(limits_of(work, permit), key=lambda limit: limit.ends)
    last = {(limit.site_id, limit.analyte): limit for limit in in_order}
    for limit in last.values():
        starts = first_day_held(work, permit.account_id, limit.site_id, term_of(renewal))
        if starts and limit.ends == permit.ends:
            carried = SitePermit(**limit.model_dump())
            carried.permit_id, carried.reference = renewal.id, renewal.number
            carried.starts, carried.ends = starts, renewal.ends
            warn_of_overlaps(work, work.add(carried))
        else:
            work.notices.append(f"{_limit_words(limit)} had ended, and is not carried on.")
    sites_changed(work, {site_id for site_id, _ in last}, renewal.starts)


def _carry_duties(work: Work, permit: PermitRow, renewal: PermitRow) -> None:
    for duty in duties_caused_by(work, "permit", permit.id):
        starts = first_day_held(work, permit.account_id, duty.site_id, term_of(renewal))
        if starts and duty.frequency and duty.ends == permit.ends:
            carried = Duty(**duty.model_dump())
            carried.cause_id, carried.reason = renewal.id, title_of(renewal)
            carried.starts, carried.ends, carried.excused = starts, renewal.ends, ""
            warn_of_surprises(work, add_duty(work, carried))
        else:
            work.notices.append(f"{duty_words(duty)} had ended, and is not carried on.")


def _limit_words(limit: SitePermit) -> str:
    return f"The limit on {analyte_name(limit.analyte)} from {limit.starts}"

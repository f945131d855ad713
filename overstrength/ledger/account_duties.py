"""The duties that an officer sets for an account, with or without a permit."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from typing import Literal, cast, get_args

from sqlmodel import col

from lab import ANALYTES, InputError, analyte_name
from lab.common.periods import Period
from lab.common.problems import did_you_mean
from lab.recognition import key_for
from limits.duties import Frequency
from limits.programme import Programme
from overstrength.ledger.accounts.lookup import site_named, site_names, sites_of
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.ledger.days import within
from overstrength.ledger.duties.entering import add_duty
from overstrength.ledger.duties.progress import progress_of
from overstrength.ledger.permits.records import term_of, title_of
from overstrength.ledger.rules import limit_set_of, limits_at
from overstrength.store.tables import AccountRow, Duty, OwedBy, PermitRow
from overstrength.store.work import Snapshot, Work

AccountDutyKind = Literal["report", "inspection", "sampling", "maintenance"]

ACCOUNT_DUTY_KINDS: tuple[AccountDutyKind, ...] = get_args(AccountDutyKind)

OFFICERS_CAUSES = ("", "permit", "report")
"""Those of the duties that an officer may end. A notice or a review looks after its own."""

USUAL_DAYS_AFTER = 30


@dataclass(frozen=True)
class DutyTerms:
    kind: str
    """One of `ACCOUNT_DUTY_KINDS`."""
    frequency: str = ""
    """Such as "every 6 months". With none, and no deadline, it is the bylaw's."""
    deadline: date | None = None
    """For what is owed only once."""
    starts: date | None = None
    """By default the permit's first day, or else today."""
    site: str = ""
    analyte: str = ""
    days_after: int = USUAL_DAYS_AFTER
    """How long after its period a report is due."""
    customer_samples: bool = False


def enter_duty(work: Work, account: AccountRow, terms: DutyTerms, permit: PermitRow | None) -> Duty:
    if terms.kind not in ACCOUNT_DUTY_KINDS:
        raise InputError(f'"{terms.kind}" is not a duty (expected {", ".join(ACCOUNT_DUTY_KINDS)})')
    if terms.kind == "sampling" and not terms.site:
        terms = replace(terms, site=_only_site(work, account))
    site_id = site_named(work, terms.site).id if terms.site else None
    days = _days(work, account, site_id, terms, permit)
    is_periodic_report = terms.kind == "report" and not terms.deadline
    duty = Duty(
        kind=cast(AccountDutyKind, terms.kind),
        owed_by=_owed_by(terms),
        account_id=account.id,
        site_id=site_id,
        analyte=_analyte(work, site_id, terms),
        starts=days.start,
        ends=days.end,
        frequency=_frequency(work, account, terms, days.start),
        days_after=terms.days_after if is_periodic_report else None,
        deadline=terms.deadline,
        reason=title_of(permit) if permit else "Set by an officer",
        cause="permit" if permit else "",
        cause_id=permit.id if permit else None,
    )
    _refuse_a_second(work, duty)
    warn_of_surprises(work, add_duty(work, duty))
    after = {"site": terms.site, "from": duty.starts, "permit": permit and permit.number}
    work.audit("set a duty", duty_words(duty), after=after, account_id=account.id)
    return duty


def warn_of_surprises(work: Work, duty: Duty) -> None:
    """A duty that was dated back may be late at once, and a short one may never fall due."""
    (progress,) = progress_of(work, col(Duty.id) == duty.id)
    if not progress.up_to(duty.starts):
        work.notices.append(f"{duty_words(duty)} ends within its first period, so never falls due.")
    for occasion in progress.up_to(work.today):
        if occasion.state(work.today) in ("overdue", "missed"):
            work.notices.append(f"{duty_words(duty)} is late already, from {occasion.due_on}.")
            break


def bylaws_duties(snapshot: Snapshot, permit: PermitRow) -> Iterator[DutyTerms]:
    """What the limit set asks of a permit's holder. Maintenance is only for some premises."""
    programme = programme_of(snapshot, permit.account_id, permit.starts)
    asked = programme.months if programme else {}
    yield from (DutyTerms(kind) for kind in ("report", "inspection") if kind in asked)
    if "sampling" in asked:
        for site_id, site in site_names(snapshot, sites_of(snapshot, [permit.account_id])).items():
            if first_day_held(snapshot, permit.account_id, site_id, term_of(permit)):
                yield DutyTerms("sampling", site=site)


def programme_of(snapshot: Snapshot, account_id: int, day: date) -> Programme | None:
    timeline = Timeline.of_accounts(snapshot, [account_id])
    limit_set = limit_set_of(snapshot, timeline, account_id, day)
    return limit_set.programme if limit_set else None


def first_day_held(
    snapshot: Snapshot, account_id: int, site_id: int | None, days: Period
) -> date | None:
    """The first of some days on which an account holds a site, or with none, is open."""
    timeline = Timeline.of_accounts(snapshot, [account_id])
    held = timeline.days_at(account_id, site_id) if site_id else timeline.open_days(account_id)
    return min((run.start for run in within(days, held)), default=None)


def duty_words(duty: Duty) -> str:
    """`Sampling for Zinc once a month`, or `Report by 2025-07-31`."""
    subject = f" for {analyte_name(duty.analyte)}" if duty.analyte else ""
    return f"{duty.kind.capitalize()}{subject} {duty.frequency or f'by {duty.deadline}'}"


def _only_site(work: Work, account: AccountRow) -> str:
    sites = list(site_names(work, sites_of(work, [account.id])).values())
    if len(sites) != 1:
        raise InputError("sampling needs one of the account's sites")
    return sites[0]


def _days(
    work: Work, account: AccountRow, site_id: int | None, terms: DutyTerms, permit: PermitRow | None
) -> Period:
    if permit is None:
        days = Period(terms.starts or work.today, date.max)
    else:
        days = Period(terms.starts or permit.starts, permit.ends)
        for day in filter(None, (terms.starts, terms.deadline)):
            if not permit.starts <= day <= permit.ends:
                raise InputError(f"{day} is outside the permit, {permit.starts} to {permit.ends}")
    if starts := first_day_held(work, account.id, site_id, days):
        return Period(starts, days.end)
    lacks = f"does not hold {terms.site}" if site_id else "is not open"
    raise InputError(f"account {account.code} {lacks} on {days.start} or any later day of the duty")


def _owed_by(terms: DutyTerms) -> OwedBy:
    if terms.kind == "sampling":
        return "customer" if terms.customer_samples else "utility"
    if terms.customer_samples or terms.analyte:
        raise InputError("only sampling has an analyte, or is taken by the customer")
    return "utility" if terms.kind == "inspection" else "customer"


def _analyte(work: Work, site_id: int | None, terms: DutyTerms) -> str:
    if not (terms.analyte and site_id):
        return ""
    known = {*ANALYTES, *(limit.analyte for limit in limits_at(work, [site_id]))}
    for key in (terms.analyte, key_for(terms.analyte)):
        if key in known:
            return key
    raise InputError(f'there is no analyte "{terms.analyte}"{did_you_mean(terms.analyte, known)}')


def _frequency(work: Work, account: AccountRow, terms: DutyTerms, starts: date) -> str:
    """Less often than the bylaw asks is allowed, since it may bind only some users."""
    if terms.deadline:
        if terms.frequency:
            raise InputError("give how often it is due, or one day, but not both")
        return ""
    programme = programme_of(work, account.id, starts)
    months = programme.months.get(terms.kind) if programme else None
    if not (terms.frequency or months):
        raise InputError("say how often it is due, or give one day")
    frequency = Frequency.parse(terms.frequency or f"every {months} months")
    if terms.kind == "report" and frequency.times > 1:
        raise InputError('each report covers a period, so give its length, as in "every 6 months"')
    if programme and months:
        allowed = Period.months_from(starts, months * frequency.times)
        if next(frequency.spans(starts)).end > allowed.end:
            work.notices.append(
                f"That is less often than the once in {months} months of {programme.section}."
            )
    return str(frequency)


def _refuse_a_second(work: Work, duty: Duty) -> None:
    """One record would meet both, and one lapse would count twice."""
    what = ("kind", "owed_by", "account_id", "site_id", "analyte", "deadline")
    alike = (getattr(Duty, name) == getattr(duty, name) for name in what)
    overlapping = (col(Duty.starts) <= duty.ends, col(Duty.ends) >= duty.starts)
    for other in work.all(Duty, *alike, *overlapping, ~col(Duty.withdrawn)):
        raise InputError(
            f'the account has "{duty_words(other)}" from {other.starts} already; end that duty '
            "first, and start this one on a later day"
        )

"""How often the utility must sample a site, for each analyte."""

from collections.abc import Collection
from datetime import date, timedelta

from sqlmodel import col

from lab import InputError, Kind, analyte_name
from lab.common.periods import DAY
from lab.containers import is_field_test
from limits.duties import Frequency
from overstrength.access import LAB_STAFF, Actor, Role
from overstrength.ledger.accounts.lookup import site_named
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.ledger.duties.analytes import tests_named
from overstrength.ledger.duties.entering import add_duty, end_duty
from overstrength.store.database import Database
from overstrength.store.tables import Duty, Site
from overstrength.store.work import Work, required


def set_frequency(
    db: Database,
    actor: Actor,
    site: str,
    analytes: Collection[str],
    frequency: str,
    *,
    kind: str = "",
    starts: date | None = None,
    reason: str = "",
) -> None:
    """It takes over from the site's last one for the analyte. What a permit asks stays beside it.

    By default it starts with this month, or this week if it is counted in weeks.
    """
    with db.work(actor, *LAB_STAFF) as work:
        site_id, often = site_named(work, site).id, Frequency.parse(frequency)
        starts = starts or _usual_start(often, work.today)
        if not (tests := tests_named(work, analytes)):
            raise InputError("choose at least one analyte")
        if kind not in ("", Kind.COMPOSITE, Kind.GRAB):
            raise InputError(f'"{kind}" is neither composite nor grab')
        stays = Timeline.of_sites(work, [site_id]).stays(site_id)
        if stays and (last := max(stay.days.end for stay in stays)) < max(starts, work.today):
            raise InputError(f"no account holds {site} after {last}, so nothing would fall due")
        for analyte in tests:
            its_own = (col(Duty.site_id) == site_id, col(Duty.account_id).is_(None))
            alike = (col(Duty.kind) == "sampling", col(Duty.analyte) == analyte)
            for earlier in work.all(Duty, *its_own, *alike, col(Duty.ends) >= starts):
                end_duty(work, earlier, starts - DAY)
            duty = Duty(
                kind="sampling",
                site_id=site_id,
                analyte=analyte,
                sample_kind="" if is_field_test(analyte) else kind,
                starts=starts,
                frequency=frequency,
                reason=reason.strip(),
            )
            after = {"frequency": str(often), "kind": kind, "starts": starts, "reason": reason}
            _audit(work, add_duty(work, duty), "set a sampling frequency", after)


def stop_sampling(db: Database, actor: Actor, duty_ids: Collection[int], reason: str) -> None:
    """From today. Only an officer stops what a permit asks for, or a customer was promised."""
    with db.work(actor, *LAB_STAFF) as work:
        if not duty_ids:
            raise InputError("choose what to stop")
        for duty in (work.get(Duty, duty_id, "duty") for duty_id in duty_ids):
            if duty.kind != "sampling" or duty.withdrawn or duty.ends < work.today:
                raise InputError(f"duty {duty.id} is not sampling that is in force")
            if duty.account_id:
                actor.require(Role.OFFICER)
            end_duty(work, duty, work.today - DAY)
            _audit(
                work, duty, "stopped required sampling", {"reason": required(reason, "a reason")}
            )


def _usual_start(frequency: Frequency, today: date) -> date:
    if frequency.unit == "day":
        return today
    if frequency.unit == "week":
        return today - timedelta(days=today.weekday())
    return today.replace(day=1)


def _audit(work: Work, duty: Duty, action: str, after: object) -> None:
    """In the history of its own account, or else of each that holds its site."""
    site = work.get(Site, duty.site_id or 0, "site")
    holders = Timeline.of_sites(work, [site.id]).holders(site.id, work.today)
    account_ids = [duty.account_id] if duty.account_id else [stay.account_id for stay in holders]
    subject = f"{analyte_name(duty.analyte) or 'any analyte'} at {site.name}"
    for account_id in account_ids or (None,):
        work.audit(action, subject, after=after, account_id=account_id)

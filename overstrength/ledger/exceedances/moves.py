"""The one way in which an officer's work changes an exceedance."""

from datetime import date

from lab import InputError, analyte_name
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.ledger.duties.resamples import resample_after, resample_changed, site_was_left
from overstrength.ledger.notes import add_note
from overstrength.store.tables import Exceedance, Site
from overstrength.store.work import Work


def follow_up(
    work: Work, record: Exceedance, state: str | None, note: str, resample_due: date | None = None
) -> None:
    """Add a note, perhaps with a new state or a new day for the resample.

    It goes in the history of each account that held the site on the day.
    """
    check_resample_day(record, resample_due)
    if resample_due and resample_due != record.resample_due:
        _warn_if_nothing_falls_due(work, record, resample_due)
    before: dict[str, object] = {"resample_due": record.resample_due}
    after: dict[str, object] = {"resample_due": resample_due or record.resample_due}
    action, text = "noted an exceedance", note
    if state:
        before, after = {"state": record.state} | before, {"state": state} | after
        action, text = f"marked an exceedance {state}", f"Marked {state}. {note}"
    work.change(record, **after)
    resample_changed(work, record)
    add_note(work, text, exceedance_id=record.id)
    holders = Timeline.of_sites(work, [record.site_id]).holders(record.site_id, record.day)
    account_ids: list[int | None] = [stay.account_id for stay in holders]
    subject, after = _subject(work, record), after | {"note": note}
    for account_id in account_ids or [None]:
        work.audit(action, subject, before=before, after=after, account_id=account_id)


def _warn_if_nothing_falls_due(work: Work, record: Exceedance, day: date) -> None:
    if taken := resample_after(work, record):
        why = f"has been resampled already, on {taken.sample.date}"
    elif site_was_left(work, record):
        why = "is of an account that has left the site"
    else:
        return
    work.notices.append(
        f"Exceedance {record.id} {why}, so nothing falls due on {day}. "
        "If you want another sample, plan one."
    )


def check_resample_day(record: Exceedance, asked: date | None) -> None:
    if asked and asked != record.resample_due and asked < record.day:
        raise InputError(f"a resample cannot be due on {asked}, before the sample of {record.day}")


def _subject(work: Work, record: Exceedance) -> str:
    site = work.get(Site, record.site_id, "site").name
    name = record.name or analyte_name(record.analyte)
    return f"exceedance {record.id}: {name} at {site} on {record.day}"

"""Which notices may be served, and the draft that some terms give."""

from collections.abc import Sequence
from datetime import date, timedelta

from lab import InputError
from overstrength.ledger.accounts.lookup import account_coded
from overstrength.ledger.exceedances.follow_up import UNSETTLED, ExceedanceFile, file_of
from overstrength.ledger.exceedances.moves import check_resample_day
from overstrength.ledger.notices.letters import NoticeLetter, NoticeTerms, compose
from overstrength.ledger.notices.records import served_on
from overstrength.store.tables import AccountRow, Exceedance
from overstrength.store.work import Snapshot

MOST_DAYS_AHEAD = 365


def drafted(snapshot: Snapshot, terms: NoticeTerms) -> tuple[NoticeLetter, list[ExceedanceFile]]:
    """The draft, with the exceedances that it covers."""
    account = account_coded(snapshot, terms.account)
    files = exceedance_files(snapshot, terms.exceedance_ids)
    for file in files:
        _check_may_cover(snapshot, account, file)
        check_resample_day(file.record, terms.resample_by)
    if terms.reply_by is None and any(file.exceeds for file in files):
        raise InputError("a reply date is required")
    _check_ahead(snapshot, "a reply", terms.reply_by)
    _check_ahead(snapshot, "a resample", terms.resample_by)
    return compose(snapshot, account, files, terms), files


def exceedance_files(snapshot: Snapshot, exceedance_ids: Sequence[int]) -> list[ExceedanceFile]:
    """Oldest first."""
    if not exceedance_ids:
        raise InputError("a notice covers at least one exceedance")
    records = (snapshot.get(Exceedance, n, "exceedance") for n in set(exceedance_ids))
    return [file_of(snapshot, record) for record in sorted(records, key=lambda r: (r.day, r.id))]


def _check_may_cover(snapshot: Snapshot, account: AccountRow, file: ExceedanceFile) -> None:
    record = file.record
    if record.state not in UNSETTLED:
        raise InputError(f"exceedance {record.id} is {record.state}, so it takes no notice")
    if account.id not in {holder.id for holder in file.accounts}:
        raise InputError(
            f"exceedance {record.id} is not {account.name}'s: that account did not hold "
            f"{file.finding.site} on {record.day}"
        )
    if earlier := served_on(snapshot, record.id).get(account.id):
        raise InputError(
            f"notice {earlier.number} covers exceedance {record.id} already; to replace it, "
            "withdraw it first"
        )


def _check_ahead(snapshot: Snapshot, what: str, day: date | None) -> None:
    if day and day < snapshot.today:
        raise InputError(f"{what} cannot be asked for by {day}, which has passed")
    if day and day > snapshot.today + timedelta(days=MOST_DAYS_AHEAD):
        raise InputError(f"{what} by {day} is more than a year from now; check the date")

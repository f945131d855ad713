"""Finding an account's days, volumes and added charges that no bill has reached, or will."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date

from sqlalchemy import ColumnElement, case, exists, select
from sqlmodel import col

from lab.common.periods import Period
from lab.display_units import DisplayUnits
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.ledger.added_charges import FEES
from overstrength.ledger.days import ALWAYS, includes, joined, within, without
from overstrength.ledger.loose_ends.listing import Covered, LooseEnd, Waived, relist, waived
from overstrength.ledger.rules import currency_of
from overstrength.ledger.units import units_of_accounts
from overstrength.ledger.volumes.meters import RecordedVolume, volumes_of
from overstrength.store.cents import in_currency
from overstrength.store.tables import AddedCharge, IssuedBill, LooseEndRow, VolumeRow
from overstrength.store.work import Snapshot, Work, in_chunks
from surcharge.account import volume_on

_KINDS = ("unbilled_days", "unbilled_volume", "unbilled_charge")
_BASES = {
    "metered": "metered water",
    "estimated": "estimated water",
    "sewer_metered": "sewer metering",
    "credit": "sewer credit",
    "deduct": "deducted water",
}
DAYS = "days"
"""What a waiver calls an account's own days."""


@dataclass(frozen=True)
class _Billing:
    """How far one account's billing has got."""

    account_id: int
    open_days: Sequence[Period]
    billed: Sequence[Period]
    waived: Waived
    units: DisplayUnits

    @property
    def open_since(self) -> date:
        """The day from which it is open for good. For one that closes, that day never comes."""
        return next((days.start for days in self.open_days if days.end == date.max), date.max)

    def passed_over(self, days: Period) -> Iterator[tuple[Period, date | None]]:
        """Those of some open days that were not billed, and that no coming bill will take up.

        With each comes the day that the utility's billing must reach before it is overdue.
        """
        last_billed = self.billed[-1].end if self.billed else date.min
        last_open = self.open_days[-1].end
        for run in without(days, self.billed):
            if run.end < last_billed:
                yield run, None
            elif last_open != date.max:
                yield run, last_open


def list_unbilled(work: Work, account_ids: Iterable[int]) -> None:
    """Call after accounts' terms, volumes, added charges or bills change."""
    for chunk in in_chunks(account_ids):
        theirs = (col(LooseEndRow.account_id).in_(chunk), col(LooseEndRow.kind).in_(_KINDS))
        relist(work, _unbilled(work, chunk), *theirs)


def _unbilled(snapshot: Snapshot, account_ids: Sequence[int]) -> Iterator[LooseEnd]:
    timeline = Timeline.of_accounts(snapshot, account_ids)
    billed, excused = _billed(snapshot, account_ids), waived(snapshot, "account_id", account_ids)
    units = units_of_accounts(snapshot, account_ids)
    accounts = {
        key: _Billing(key, timeline.open_days(key), joined(billed[key]), excused[key], units[key])
        for key in account_ids
    }
    for billing in accounts.values():
        yield from _days(billing)
    in_doubt = _in_doubt(accounts.values())  # Speed: 0.3 s instead of 3.3 s for 48,000 volumes.
    for key, pieces in volumes_of(snapshot, timeline, account_ids, in_doubt).items():
        yield from _volumes(accounts[key], pieces)
    standing = (col(AddedCharge.account_id).in_(account_ids), ~col(AddedCharge.cancelled))
    for added in snapshot.all(AddedCharge, *standing):
        currency = currency_of(snapshot, timeline, added.account_id, added.day)
        yield from _charge(accounts[added.account_id], added, currency)


def _billed(snapshot: Snapshot, account_ids: Sequence[int]) -> dict[int, list[Period]]:
    billed: dict[int, list[Period]] = defaultdict(list)
    bills = select(col(IssuedBill.account_id), col(IssuedBill.starts), col(IssuedBill.ends))
    for key, start, end in snapshot.rows(bills.where(col(IssuedBill.account_id).in_(account_ids))):
        billed[key].append(Period(start, end))
    return billed


def _in_doubt(accounts: Iterable[_Billing]) -> ColumnElement[bool]:
    """The volumes that may be loose: passed over by a later bill, or on days that may be closed."""
    own_bill = col(IssuedBill.account_id) == VolumeRow.account_id
    billed_since = exists().where(own_bill, col(IssuedBill.ends) > VolumeRow.starts)
    inside_a_bill = exists().where(
        own_bill, col(IssuedBill.starts) <= VolumeRow.starts, col(IssuedBill.ends) >= VolumeRow.ends
    )
    doubt = (billed_since & ~inside_a_bill) | col(VolumeRow.site_id).is_not(None)
    if since := {a.account_id: a.open_since for a in accounts if a.open_since != date.min}:
        return doubt | (col(VolumeRow.starts) < case(since, value=VolumeRow.account_id))
    return doubt


def _days(billing: _Billing) -> Iterator[LooseEnd]:
    """From the account's first day or, where it has none, from its first bill."""
    first = billing.open_days[0].start if billing.open_days else date.min
    if first == date.min:
        if not billing.billed:
            return
        first = billing.billed[0].start
    to_account_for = without(Period(first, date.max), billing.waived[DAYS])
    for open_days in (run for days in to_account_for for run in within(days, billing.open_days)):
        for days, once_billed_to in billing.passed_over(open_days):
            count = "1 day" if days.days == 1 else f"{days.days:,} days"
            yield LooseEnd(
                kind="unbilled_days",
                days=days,
                message=f"{days.words} ({count}) has not been billed.",
                remedy=_bill(days),
                covers=[Covered(DAYS, days)],
                account_id=billing.account_id,
                once_billed_to=once_billed_to,
            )


def _volumes(billing: _Billing, pieces: Sequence[RecordedVolume]) -> Iterator[LooseEnd]:
    """Volumes of one series on days that follow each other make one loose end."""
    series: dict[tuple[str, int | None, bool], list[RecordedVolume]] = defaultdict(list)
    for piece in sorted(pieces, key=lambda piece: piece.days):
        for days in without(piece.days, billing.waived[f"volume {piece.id}"]):
            if share := volume_on(days, [piece]):
                part = replace(piece, days=days, cubic_metres=share)
                series[piece.basis, piece.site_id, piece.is_stranded].append(part)
    for own in series.values():
        for run in joined(piece.days for piece in own):
            if own[0].is_stranded:
                yield _volume(billing, own, run, None)
            else:
                yield from (_volume(billing, own, *each) for each in billing.passed_over(run))


def _volume(
    billing: _Billing, series: Sequence[RecordedVolume], days: Period, once_billed_to: date | None
) -> LooseEnd:
    first = series[0]
    amount = billing.units.volume_words(volume_on(days, series), 3)
    what = "measured flow through one sewer" if first.site_id else _BASES[first.basis]
    fate, remedy = "is on no bill", _bill(days)
    if first.is_stranded:
        why = "did not have that site" if first.site_id else "was not open"
        fate = f"falls when the account {why}"
        remedy = (
            "If it is the account's, give the account terms for those days. If it is another's, "
            f"record it for them, and record 0 here for just {days.words}, superseding"
            + _only_its_own(first)
        )
    covers = [
        Covered(f"volume {piece.id}", part)
        for piece in series
        for part in within(days, [piece.days])
    ]
    return LooseEnd(
        kind="unbilled_volume",
        days=days,
        message=f"{amount} of {what} for {days.words} {fate}.",
        remedy=remedy,
        covers=covers,
        account_id=billing.account_id,
        once_billed_to=once_billed_to,
    )


def _only_its_own(volume: RecordedVolume) -> str:
    """A 0 that is recorded as anything else would supersede the account's water."""
    if volume.site_id:
        return ", as the flow through that site and not for the whole account."
    return f", as {_BASES[volume.basis]}."


def _charge(billing: _Billing, added: AddedCharge, currency: str) -> Iterator[LooseEnd]:
    day, record = Period(added.day, added.day), f"charge {added.id}"
    if billing.waived[record]:
        return
    amount = f"{added.axles} axles" if added.axles else f"{in_currency(added.cents, currency):,}"
    named = f'Added charge {added.id}, "{added.title}" ({amount}) of {added.day},'
    unbilled = within(Period.month_of(added.day), without(ALWAYS, billing.billed))
    remedy = "".join(_bill(days) for days in unbilled if added.day in days)
    fate, found = "is on no bill", []
    if includes(billing.open_days, added.day):
        found = [once_billed_to for _, once_billed_to in billing.passed_over(day)]
    elif added.kind not in FEES or not billing.open_days:
        fate, found = "falls when the account was closed", [None]
        remedy = "Cancel it. If it is owed, add it again on a day when the account was open."
    elif not includes(billing.billed, added.day):
        fate, found = "falls when the account was closed, and is on no bill", [None]
    for once_billed_to in found:
        yield LooseEnd(
            kind="unbilled_charge",
            days=day,
            message=f"{named} {fate}.",
            remedy=remedy,
            covers=[Covered(record)],
            account_id=billing.account_id,
            once_billed_to=once_billed_to,
        )


def _bill(days: Period) -> str:
    bills = (
        f"bills for {days.words}, a period at a time"
        if days.days > 31
        else f"bill for {days.words}"
    )
    return f"Issue this account's {bills}. If it was billed in some other way, waive this."

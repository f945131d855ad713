"""A period's billing run: a draft to look over, and then issuing."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

from sqlalchemy import select
from sqlmodel import col

from lab import InputError
from lab.common.garbage import collector_paused
from lab.common.periods import Period
from overstrength.access import Actor, Role
from overstrength.ledger.accounts.lookup import account_coded
from overstrength.ledger.bills.attention import Attention, Concern
from overstrength.ledger.bills.drafts import (
    RunEntry,
    RunStatus,
    drafts_of,
    entries_for,
)
from overstrength.ledger.bills.hold_outs import hold_outs_in
from overstrength.ledger.bills.issued import Issue, store_issued
from overstrength.ledger.bills.runs import drafts_in_run
from overstrength.ledger.loose_ends.unbilled import list_unbilled
from overstrength.ledger.settings import settings_of
from overstrength.progress import Progress, quietly
from overstrength.store.cents import to_cents
from overstrength.store.database import Database
from overstrength.store.tables import AccountRow, Draft, HoldOut
from overstrength.store.work import Snapshot, Work, in_chunks, required


def draft_bills(
    db: Database,
    actor: Actor,
    period: Period,
    accounts: Collection[str] = (),
    progress: Progress = quietly,
) -> list[RunEntry]:
    """Price every account, or those named, and keep the totals as the period's draft."""
    with collector_paused():
        with db.snapshot(actor, Role.OFFICER) as snapshot:
            entries = [
                replace(e, inputs=None)
                for chunk in _run(snapshot, period, accounts, progress)
                for e in chunk
            ]
        with db.work(actor, Role.OFFICER) as work:
            _keep_draft(work, period, accounts, entries)
    return sorted(entries, key=lambda entry: entry.code)


def issue_bills(
    db: Database,
    actor: Actor,
    period: Period,
    accounts: Collection[str] = (),
    progress: Progress = quietly,
    *,
    acknowledge_expired: bool = False,
    as_shown: Mapping[int, int | None] | None = None,
) -> list[RunEntry]:
    """Number and store every bill that can be issued. No account is billed twice for a day.

    `as_shown` holds the cents that the officer saw, by account. Any other amount is held back.
    """
    entries: list[RunEntry] = []
    with collector_paused(), db.work(actor, Role.OFFICER) as work:
        if period.end >= work.today:
            raise InputError(f"{period.words} has not ended, so it can only be drafted")
        told = _told_of_doubts(work, period)
        for chunk in _run(work, period, accounts, progress):
            chunk = [_held_back(entry, as_shown, acknowledge_expired, told) for entry in chunk]
            ready = [entry for entry in chunk if entry.status is RunStatus.DRAFT]
            numbers = store_issued(work, [_issue(entry) for entry in ready])
            entries += (entry for entry in chunk if entry.status is not RunStatus.DRAFT)
            entries += (
                replace(entry, status=RunStatus.ISSUED, number=number, inputs=None)
                for entry, number in zip(ready, numbers, strict=True)
            )
        _keep_draft(work, period, accounts, entries)
        list_unbilled(work, [e.account_id for e in entries if e.status is RunStatus.ISSUED])
    return sorted(entries, key=lambda entry: entry.code)


def hold_out(db: Database, actor: Actor, code: str, period: Period, reason: str) -> None:
    """Keep an account's bill from being issued with the rest, until it is put back."""
    with db.work(actor, Role.OFFICER) as work:
        account, reason = account_coded(work, code), required(reason, "a reason")
        entry = next(entries_for(work, [account.id], period, settings_of(work)), None)
        if entry is None:
            raise InputError(f"account {code} was not open in {period.words}")
        if entry.number:
            raise InputError(f"account {code} has been billed for {period.words} ({entry.number})")
        if entry.has(Concern.HELD_OUT):
            raise InputError(f"account {code} is held out of {period.words} already")
        work.add(
            HoldOut(
                account_id=account.id,
                starts=period.start,
                ends=period.end,
                reason=reason,
                held_by=actor.name,
            )
        )
        subject = f"{code} for {period}"
        work.audit("held an account out", subject, after={"reason": reason}, account_id=account.id)
        _draft_again(work, account, period)


def put_back(db: Database, actor: Actor, code: str, period: Period) -> None:
    """Let an account that was held out be billed."""
    with db.work(actor, Role.OFFICER) as work:
        account = account_coded(work, code)
        if not (hold_outs := hold_outs_in(work, [account.id], period)):
            raise InputError(f"account {code} is not held out of {period.words}")
        for each in hold_outs:
            work.change(each, put_back=True)
            days = Period(each.starts, each.ends)
            work.audit("put an account back", f"{code} for {days}", account_id=account.id)
        for days in {period, *(Period(each.starts, each.ends) for each in hold_outs)}:
            _draft_again(work, account, days)


def _draft_again(work: Work, account: AccountRow, period: Period) -> None:
    """Bring the account's place in a run up to date, if it has one."""
    for draft in work.all(Draft, drafts_in_run(period), col(Draft.account_id) == account.id):
        days = Period(draft.starts, draft.ends)
        entries = list(entries_for(work, [account.id], days, settings_of(work)))
        _keep_draft(work, days, [account.code], entries)


def _account_ids(snapshot: Snapshot, codes: Collection[str]) -> set[int]:
    named = {account_coded(snapshot, code).id for code in codes}
    return named or set(snapshot.session.scalars(select(col(AccountRow.id))))


def _run(
    snapshot: Snapshot, period: Period, codes: Collection[str], progress: Progress
) -> Iterator[list[RunEntry]]:
    account_ids = _account_ids(snapshot, codes)
    settings, chunks = settings_of(snapshot), list(in_chunks(account_ids))
    for done, chunk in enumerate(chunks):
        progress(f"Pricing {len(account_ids):,} accounts", done / len(chunks))
        yield list(entries_for(snapshot, chunk, period, settings))


def _told_of_doubts(snapshot: Snapshot, period: Period) -> set[int]:
    """The accounts whose draft says that a result has changed at the bench."""
    says_so = col(Draft.concerns).contains(Concern.IN_DOUBT)
    return {draft.account_id for draft in snapshot.all(Draft, *drafts_of(period), says_so)}


def _held_back(
    entry: RunEntry, shown: Mapping[int, int | None] | None, acknowledged: bool, told: set[int]
) -> RunEntry:
    if entry.status is not RunStatus.DRAFT or entry.bill is None:
        return entry
    if shown is not None and shown.get(entry.account_id) != to_cents(entry.bill.total):
        changed = Attention(Concern.CHANGED, "The amount is not the one that you saw; look again.")
        return replace(entry, status=RunStatus.HELD, attention=(changed, *entry.attention))
    is_news = entry.has(Concern.IN_DOUBT) and entry.account_id not in told
    if is_news or (entry.bill.expired and not acknowledged):
        return replace(entry, status=RunStatus.HELD)
    return entry


def _issue(entry: RunEntry) -> Issue:
    assert entry.inputs is not None and entry.bill is not None
    reason = ""
    if entry.bill.expired:
        reason = "Issued at expired rates, with the officer's acknowledgement."
    return Issue(entry.inputs, entry.bill, entry.name, reason=reason)


def _keep_draft(
    work: Work, period: Period, codes: Collection[str], entries: Sequence[RunEntry]
) -> None:
    """An account that has been closed since the last draft has no entry, and so drops out."""
    for chunk in in_chunks(_account_ids(work, codes)):
        work.clear(Draft, *drafts_of(period), col(Draft.account_id).in_(chunk))
    issued = (RunStatus.ISSUED, RunStatus.ISSUED_BEFORE)
    now = work.now
    rows = [
        {
            "account_id": entry.account_id,
            "starts": period.start,
            "ends": period.end,
            "drafted_at": now,
            "status": "issued" if entry.status in issued else str(entry.status),
            "currency": entry.bill.currency if entry.bill else "",
            "cents": to_cents(entry.bill.total) if entry.bill else None,
            "assessed": bool(entry.bill and entry.bill.assessed),
            "previous_cents": None if entry.previous is None else to_cents(entry.previous),
            "concerns": ", ".join(dict.fromkeys(item.concern for item in entry.attention)),
            "attention": " ".join(item.text for item in entry.attention),
        }
        for entry in entries
    ]
    work.add_all(Draft, rows)

"""Notices, as drafts and as they were served. A customer finds only their own."""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

from sqlalchemy import ColumnElement, false, select, true
from sqlmodel import col

from lab import InputError, Upload
from overstrength.access import ACCOUNT_KEEPERS, LAB_STAFF, Actor, Role
from overstrength.ledger.exceedances.follow_up import STANDING, file_of
from overstrength.ledger.imports.files import original
from overstrength.ledger.notices.drafts import drafted, exceedance_files
from overstrength.ledger.notices.letters import (
    NoticeLetter,
    NoticeTerms,
    compose,
    usual_terms,
)
from overstrength.ledger.notices.records import (
    UNREAD,
    NoticeState,
    covering,
    standing_notices,
    state_on,
)
from overstrength.ledger.notices.totals import NoticesWaiting, notices_waiting
from overstrength.ledger.notices.wording import defaults_of
from overstrength.store.database import Database
from overstrength.store.tables import AccountRow, Exceedance, Notice, NoticeDefaults, StoredFile
from overstrength.store.work import Snapshot
from overstrength.views.paging import Page, Query, matching, page_of
from overstrength.views.scope import Holder, of_account

NoticeFilter = NoticeState | Literal["", "unread"]

_READERS = (*LAB_STAFF, Role.CUSTOMER)
_NO_ACCOUNT = AccountRow(code="", name="The occupier")


class NoticeLine(NamedTuple):
    id: int
    holder: Holder
    """By the name that the account has now."""
    letter: NoticeLetter
    state: NoticeState
    unread: bool
    """It has an answer or a recheck that no officer has read. A customer is not told."""


def find_notices(
    db: Database,
    actor: Actor,
    only: NoticeFilter = "",
    search: str = "",
    account: str = "",
    exceedance_id: int | None = None,
    page: int = 1,
) -> Page[NoticeLine]:
    """Newest first."""
    with db.snapshot(actor, *_READERS) as snapshot:
        query = _notices(snapshot).where(
            of_account(snapshot, Notice.account_id, account),
            matching(search, Notice.number, AccountRow.code, AccountRow.name),
            covering(exceedance_id) if exceedance_id else true(),
        )
        if only:
            query = query.where(
                _unread(actor) if only == "unread" else state_on(snapshot.today) == only
            )
        found = page_of(snapshot, query.order_by(col(Notice.id).desc()), page)
    return found.holding(map(_line, found.rows))


def served_notice(db: Database, actor: Actor, notice_id: int) -> NoticeLine:
    with db.snapshot(actor, *_READERS) as snapshot:
        notice = snapshot.get(Notice, notice_id, "notice")
        (row,) = snapshot.rows(_notices(snapshot).where(col(Notice.id) == notice.id))
        return _line(row)


def _unread(actor: Actor) -> ColumnElement[bool]:
    return false() if actor.is_customer else UNREAD


def _notices(snapshot: Snapshot) -> Query:
    columns = map(col, (Notice.id, Notice.letter, AccountRow.code, AccountRow.name))
    state, unread = state_on(snapshot.today), _unread(snapshot.actor)
    query = select(*columns, state.label("state"), unread.label("unread"))
    return query.select_from(Notice).join(AccountRow)


def _line(row: Any) -> NoticeLine:
    holder, letter = Holder(row.code, row.name), NoticeLetter.from_json(row.letter)
    return NoticeLine(row.id, holder, letter, row.state, bool(row.unread))


def served_pdf(db: Database, actor: Actor, notice_id: int) -> Upload:
    """The very bytes that were served."""
    with db.snapshot(actor, *_READERS) as snapshot:
        notice = snapshot.get(Notice, notice_id, "notice")
        return original(snapshot.session.get_one(StoredFile, notice.file_id))


def notice_terms(
    db: Database, actor: Actor, exceedance_ids: Sequence[int], account: str = ""
) -> NoticeTerms:
    """The usual terms. The account is needed only where the sewer is shared."""
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        files = exceedance_files(snapshot, exceedance_ids)
        holders = [{holder.code for holder in file.accounts} for file in files]
        codes = sorted(set.intersection(*holders))
        if not (account or all(holders)):
            raise InputError("no account held the site on the day, so there is nobody to serve")
        if not (account or codes):
            raise InputError(
                "these exceedances are of different accounts; serve each its own notice"
            )
        if not account and len(codes) > 1:
            raise InputError(f"say which account is served: {', '.join(codes)}")
        return usual_terms(snapshot, account or codes[0], files)


def draft_notice(db: Database, actor: Actor, terms: NoticeTerms) -> NoticeLetter:
    """What would be served today, but for its number."""
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        return drafted(snapshot, terms)[0]


def letters_for(db: Database, actor: Actor, exceedance_id: int) -> list[NoticeLetter]:
    """The notices that stand, and a draft on the usual terms for each account that has none."""
    with db.snapshot(actor, *LAB_STAFF) as snapshot:
        file = file_of(snapshot, snapshot.get(Exceedance, exceedance_id, "exceedance"))
        served = {each.account_id: each for each in standing_notices(snapshot, exceedance_id)}
        letters = [NoticeLetter.from_json(notice.letter) for notice in served.values()]
        if file.record.state in STANDING:
            letters += (
                compose(snapshot, account, [file], usual_terms(snapshot, account.code, [file]))
                for account in file.accounts or [_NO_ACCOUNT]
                if account.id not in served
            )
        if not letters:
            state = file.record.state
            raise InputError(f"exceedance {exceedance_id} is {state}, so it has no notice")
        return letters


def notice_defaults(db: Database, actor: Actor) -> NoticeDefaults:
    with db.snapshot(actor, *ACCOUNT_KEEPERS) as snapshot:
        return defaults_of(snapshot)


def notice_workload(db: Database, actor: Actor) -> NoticesWaiting:
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        return notices_waiting(snapshot)

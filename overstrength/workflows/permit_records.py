"""Issuing, amending, renewing and ending a permit. Its limits and duties follow its dates."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from sqlmodel import col

from lab import InputError, Upload
from lab.common.periods import DAY, Period
from overstrength.access import Actor, Role
from overstrength.ledger.account_duties import bylaws_duties, enter_duty
from overstrength.ledger.accounts.lookup import account_coded
from overstrength.ledger.attachments import attach_files
from overstrength.ledger.permits.dates import carry_on, check_term, move_term, revoke
from overstrength.ledger.permits.records import standing_permit, term_of
from overstrength.store.database import Database
from overstrength.store.tables import PermitRow
from overstrength.store.work import Work, required


class PermitDetails(NamedTuple):
    number: str
    starts: date
    ends: date
    permit_class: str = ""


def issue_permit(
    db: Database,
    actor: Actor,
    code: str,
    details: PermitDetails,
    files: Sequence[Upload] = (),
    *,
    with_bylaws_duties: bool = False,
) -> int:
    """The account's customers can have the files."""
    with db.work(actor, Role.OFFICER) as work:
        account = account_coded(work, code)
        permit = _row(account.id, details)
        check_term(work, permit)
        _audit(work, "issued a permit", work.add(permit), files)
        if with_bylaws_duties:
            for terms in bylaws_duties(work, permit):
                enter_duty(work, account, terms, permit)
        return permit.id


def amend_permit(
    db: Database,
    actor: Actor,
    permit_id: int,
    details: PermitDetails,
    reason: str,
    files: Sequence[Upload] = (),
) -> None:
    with db.work(actor, Role.OFFICER) as work:
        permit, reason = standing_permit(work, permit_id), required(reason, "a reason")
        before, amended = _described(permit), _row(permit.account_id, details)
        amended.id = permit.id
        if _described(amended) == before and not files:
            raise InputError("nothing about the permit is changed")
        if (amended.number, term_of(amended)) != (permit.number, term_of(permit)):
            check_term(work, amended)
        if amended.ends > permit.ends:
            work.change(permit, ended_because="")
        work.change(permit, number=amended.number, permit_class=amended.permit_class)
        move_term(work, permit, term_of(amended))
        _audit(work, "amended a permit", permit, files, before, reason)


def renew_permit(
    db: Database, actor: Actor, permit_id: int, details: PermitDetails, files: Sequence[Upload] = ()
) -> int:
    """A new permit with the same limits and duties. If it starts early, the old one gives way."""
    with db.work(actor, Role.OFFICER) as work:
        permit = standing_permit(work, permit_id)
        for other in _renewals(work, permit):
            raise InputError(f"it is renewed already, by permit {other.number} from {other.starts}")
        if details.starts <= permit.starts:
            raise InputError(f"a renewal must start after the permit did, on {permit.starts}")
        if details.starts <= permit.ends:
            move_term(work, permit, Period(permit.starts, details.starts - DAY))
            work.notices.append(f"The earlier permit now ends on {permit.ends}.")
        elif details.starts > permit.ends + DAY:
            gap = f"from {permit.ends + DAY} to {details.starts - DAY}"
            work.notices.append(f"Neither permit covers the days {gap}.")
        renewal = _row(permit.account_id, details)
        renewal.renews_id = permit.id
        check_term(work, renewal)
        carry_on(work, permit, work.add(renewal))
        _audit(work, "renewed a permit", renewal, files, _described(permit))
        return renewal.id


def end_permit(
    db: Database, actor: Actor, permit_id: int, reason: str, last_day: date | None = None
) -> None:
    """End it early, or let it lapse on its own last day. With no day, it was never granted."""
    with db.work(actor, Role.OFFICER) as work:
        permit, reason = standing_permit(work, permit_id), required(reason, "a reason")
        before = _described(permit)
        if last_day and last_day < permit.starts:
            raise InputError(f"it cannot end on {last_day}, before it starts on {permit.starts}")
        work.change(permit, ended_because=reason)
        if last_day:
            move_term(work, permit, Period(permit.starts, min(last_day, permit.ends)))
        else:
            revoke(work, permit)
        for other in _renewals(work, permit):
            work.notices.append(f"Its renewal from {other.starts}, {other.number}, still stands.")
        action = "ended a permit" if last_day else "revoked a permit"
        _audit(work, action, permit, (), before, reason)


def _row(account_id: int, details: PermitDetails) -> PermitRow:
    return PermitRow(
        account_id=account_id,
        number=required(details.number, "the permit's number"),
        permit_class=details.permit_class.strip(),
        starts=details.starts,
        ends=details.ends,
    )


def _renewals(work: Work, permit: PermitRow) -> Sequence[PermitRow]:
    return work.all(PermitRow, col(PermitRow.renews_id) == permit.id, ~col(PermitRow.revoked))


def _described(permit: PermitRow) -> dict[str, object]:
    days = {"from": permit.starts, "to": permit.ends}
    return {"number": permit.number, "class": permit.permit_class, **days}


def _audit(
    work: Work,
    action: str,
    permit: PermitRow,
    files: Sequence[Upload],
    before: object = None,
    reason: str = "",
) -> None:
    names = attach_files(work, permit, files, shown_to=permit.account_id)
    after = _described(permit) | {"files": names, "reason": reason}
    work.audit(action, permit.number, before=before, after=after, account_id=permit.account_id)

"""Where a served notice stands, which follows from the actions on it and from its duty."""

from collections.abc import Collection, Sequence
from datetime import date
from typing import Any, Literal

from sqlalchemy import ColumnElement, Select, case, select
from sqlmodel import col

from overstrength.store.tables import (
    ActionKind,
    Duty,
    EnforcementAction,
    Exceedance,
    NextDue,
    Notice,
    NoticeExceedance,
)
from overstrength.store.work import Snapshot

NoticeState = Literal["served", "awaiting reply", "reply overdue", "answered", "withdrawn"]


def _notices_with(*conditions: Any) -> ColumnElement[bool]:
    on_a_notice = col(EnforcementAction.notice_id).is_not(None)
    found = select(col(EnforcementAction.notice_id)).where(on_a_notice, *conditions)
    return col(Notice.id).in_(found)


def _having(kind: ActionKind) -> ColumnElement[bool]:
    of_the_notice_itself = col(EnforcementAction.ends_id).is_(None)
    return _notices_with(col(EnforcementAction.kind) == kind, of_the_notice_itself)


WITHDRAWN = _having("withdrawal")
UNREAD = _notices_with(col(EnforcementAction.unread))
UNREAD_WITHOUT_A_NOTICE = col(EnforcementAction.unread) & col(EnforcementAction.notice_id).is_(None)
"""For a query of `EnforcementAction`: answers to warnings and orders that follow no notice."""

_ENDED = select(col(EnforcementAction.ends_id)).where(col(EnforcementAction.ends_id).is_not(None))
WITHDRAWN_ACTIONS = _ENDED.where(col(EnforcementAction.kind) == "withdrawal").correlate(None)
"""Their numbers."""


def unmet(cause: Literal["notice", "order"], today: date) -> Select[Any]:
    """The numbers of the notices that await a reply, or of the orders that await compliance."""
    query = select(col(Duty.cause_id)).join(NextDue, col(NextDue.duty_id) == Duty.id)
    return query.where(col(Duty.cause) == cause, col(NextDue.until) >= today)


def overdue(cause: Literal["notice", "order"], today: date) -> Select[Any]:
    return unmet(cause, today).where(col(NextDue.due_on) < today)


def state_on(today: date) -> ColumnElement[str]:
    return case(
        (WITHDRAWN, "withdrawn"),
        (_having("answer"), "answered"),
        (col(Notice.id).in_(overdue("notice", today)), "reply overdue"),
        (col(Notice.id).in_(unmet("notice", today)), "awaiting reply"),
        else_="served",
    )


def endings_of(snapshot: Snapshot, action_ids: Collection[int]) -> dict[int, EnforcementAction]:
    """The withdrawal or the compliance that has ended each of some actions, if any has."""
    endings = snapshot.all(
        EnforcementAction,
        col(EnforcementAction.ends_id).in_(action_ids),
        col(EnforcementAction.kind) != "answer",
        col(EnforcementAction.id).not_in(WITHDRAWN_ACTIONS),
    )
    return {ending.ends_id: ending for ending in endings if ending.ends_id}


def covering(exceedance_id: int, *conditions: Any) -> ColumnElement[bool]:
    covers = col(NoticeExceedance.exceedance_id) == exceedance_id
    return col(Notice.id).in_(select(col(NoticeExceedance.notice_id)).where(covers, *conditions))


def covered_by(notice_id: int) -> Select[Any]:
    """The numbers of a notice's exceedances."""
    query = select(col(NoticeExceedance.exceedance_id))
    return query.where(col(NoticeExceedance.notice_id) == notice_id)


def reply_is_overdue(today: date) -> ColumnElement[bool]:
    """For a query of `Exceedance`."""
    late = col(NoticeExceedance.notice_id).in_(overdue("notice", today))
    return col(Exceedance.id).in_(select(col(NoticeExceedance.exceedance_id)).where(late))


def is_served_on(account_id: int) -> ColumnElement[bool]:
    """For a query of `Exceedance`: the account has a standing notice of its final figure."""
    served = select(col(NoticeExceedance.exceedance_id)).join(Notice)
    final = ~col(NoticeExceedance.provisional)
    theirs = served.where(col(Notice.account_id) == account_id, final, ~WITHDRAWN)
    return col(Exceedance.id).in_(theirs)


def standing_notices(snapshot: Snapshot, exceedance_id: int) -> Sequence[Notice]:
    return snapshot.all(Notice, covering(exceedance_id), ~WITHDRAWN)


def served_on(snapshot: Snapshot, exceedance_id: int) -> dict[int, Notice]:
    """The standing notices of its final figure, by account."""
    final = covering(exceedance_id, ~col(NoticeExceedance.provisional))
    return {notice.account_id: notice for notice in snapshot.all(Notice, final, ~WITHDRAWN)}

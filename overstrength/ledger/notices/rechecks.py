"""A served notice never changes, so officers are told when what it covers does."""

from collections.abc import Sequence

from sqlalchemy import select
from sqlmodel import col

from overstrength.ledger.accounts.timeline import Timeline
from overstrength.ledger.days import includes
from overstrength.ledger.notices.actions import add_action, new_action
from overstrength.ledger.notices.records import WITHDRAWN, standing_notices
from overstrength.store.tables import EnforcementAction, Exceedance, Notice, NoticeExceedance
from overstrength.store.work import Work


def flag_notices(work: Work, exceedance: Exceedance, change: str) -> None:
    """`change` goes on from "Exceedance 3", as "is cleared" does."""
    for notice in standing_notices(work, exceedance.id):
        _flag(work, notice, exceedance, change)


def flag_wrongly_served(work: Work, timeline: Timeline, site_ids: Sequence[int]) -> None:
    """Terms can be corrected, so that a site turns out to have been another's on the day."""
    change = "is from a day on which this account did not hold the site"
    query = select(Notice, Exceedance).select_from(Notice).join(NoticeExceedance).join(Exceedance)
    served = query.where(col(Exceedance.site_id).in_(site_ids), ~WITHDRAWN)
    for notice, exceedance in work.session.execute(served).all():
        if includes(timeline.days_at(notice.account_id, exceedance.site_id), exceedance.day):
            continue
        said = col(EnforcementAction.note) == _note(exceedance, change)
        if not work.all(EnforcementAction, col(EnforcementAction.notice_id) == notice.id, said):
            _flag(work, notice, exceedance, change)
            if exceedance.state == "notified":  # Whoever did hold it has yet to be.
                work.change(exceedance, state="open")


def _flag(work: Work, notice: Notice, exceedance: Exceedance, change: str) -> None:
    note = _note(exceedance, change)
    flag = new_action(work, "recheck", notice.account_id, notice_id=notice.id, note=note)
    flag.unread = True
    add_action(work, flag)
    work.notices.append(
        f"{note} Notice {notice.number} covers it, and stands unless an officer withdraws it."
    )


def _note(exceedance: Exceedance, change: str) -> str:
    return f"Exceedance {exceedance.id} {change}."

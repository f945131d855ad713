"""The duties that an officer follows up. One arranged sampling is one duty, whatever it tests."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

from sqlalchemy import func
from sqlmodel import col

from overstrength.access import Actor, Role
from overstrength.ledger.account_duties import ACCOUNT_DUTY_KINDS
from overstrength.ledger.permits.records import permits_to_renew
from overstrength.store.database import Database
from overstrength.store.tables import Duty, DutyKind, NextDue
from overstrength.views.duties import DueLine, due_lines, due_within, with_progress
from overstrength.views.paging import Page, Query, page_of
from overstrength.views.scope import at_sites_matching, of_accounts_matching

PROGRAMME_KINDS: tuple[DutyKind, ...] = (*ACCOUNT_DUTY_KINDS, "reply", "order")
"""The samples that bills and exceedances call for are the lab's."""

_IS_ARRANGED = col(Duty.cause) == "review"


class ProgrammeCounts(NamedTuple):
    late: int
    permits_to_renew: int


def programme_counts(db: Database, actor: Actor) -> ProgrammeCounts:
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        late = due_within(snapshot, -1).where(col(NextDue.kind).in_(PROGRAMME_KINDS))
        return ProgrammeCounts(snapshot.count(_once_each(late)), len(permits_to_renew(snapshot)))


def find_programme_due(
    db: Database,
    actor: Actor,
    kinds: Collection[str] = PROGRAMME_KINDS,
    owed_by: str = "",
    within_days: int | None = None,
    search: str = "",
    page: int = 1,
) -> Page[DueLine]:
    """Soonest first. Within -1 days is overdue."""
    with db.snapshot(actor, Role.OFFICER) as snapshot:
        query = due_within(snapshot, within_days).where(col(NextDue.kind).in_(kinds))
        if owed_by:
            query = query.where(col(NextDue.owed_by) == owed_by)
        if search.strip():
            by_account = of_accounts_matching(NextDue.account_id, search)
            query = query.where(by_account | at_sites_matching(NextDue.site_id, search))
        found = page_of(snapshot, _once_each(query), page)
        requests = [row.cause_id for row in found.rows if row.cause == "review"]
        arranged = snapshot.rows(query.where(_IS_ARRANGED, col(Duty.cause_id).in_(requests)))
        parts = defaultdict(list)
        for part in with_progress(snapshot, due_lines(snapshot, arranged)):
            parts[part.cause_id].append(part)
        lines = with_progress(snapshot, due_lines(snapshot, found.rows))
        return found.holding(
            _as_one(parts[line.cause_id]) if line.cause == "review" else line for line in lines
        )


def _once_each(due: Query) -> Query:
    firsts = due.with_only_columns(func.min(NextDue.id)).where(_IS_ARRANGED).order_by(None)
    is_first = col(NextDue.id).in_(firsts.group_by(col(Duty.cause_id)).correlate(None))
    return due.where(~_IS_ARRANGED | is_first)


def _as_one(parts: Sequence[DueLine]) -> DueLine:
    return replace(
        parts[0],
        site=", ".join(_distinct([part.site] for part in parts)),
        analytes=_distinct(part.analytes for part in parts),
        wanted=max(part.wanted for part in parts),
        on_its_way=_distinct(part.on_its_way for part in parts),
    )


def _distinct(groups: Iterable[Iterable[str]]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(chain.from_iterable(groups)))

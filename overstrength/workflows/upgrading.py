"""Opening the records, and working them out again after a release that corrects a calculation."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from sqlalchemy import select
from sqlmodel import col

from overstrength.access import Actor, Role
from overstrength.ledger.consequences import terms_changed
from overstrength.ledger.results.holding_times import note_late_analyses
from overstrength.ledger.samples.settling import settle_earlier_changes
from overstrength.store.database import Database, open_database
from overstrength.store.tables import AccountRow, AdjustmentDue, RecheckDue

_UPGRADE = Actor("upgrade", frozenset({Role.ADMINISTRATOR}))


def open_records(
    location: str | Path | None = None,
    *,
    create: bool = False,
    tell: Callable[[str], None] = Database.tell,
) -> Database:
    """Open a database, with its format and all that follows from its records up to date."""
    db = replace(open_database(location, create=create), tell=tell)
    try:
        recheck_if_due(db)
    except BaseException:
        db.close()
        raise
    return db


def recheck_if_due(db: Database) -> None:
    """No issued bill is touched. One that now works out differently has an adjustment due."""
    with db.snapshot(_UPGRADE, Role.ADMINISTRATOR) as snapshot:
        if not snapshot.all(RecheckDue):
            return
    with db.work(_UPGRADE, Role.ADMINISTRATOR) as work:
        if not (due := work.all(RecheckDue)):  # Another process has just done it.
            return
        settle_earlier_changes(work)
        note_late_analyses(work)
        terms_changed(work, work.session.scalars(select(col(AccountRow.id))).all())
        work.clear(RecheckDue)
        work.audit("rechecked the records", f"format {due[-1].format}")
        if count := len(work.all(AdjustmentDue)):
            work.notices.append(
                f"The records were rechecked for this release. Adjustments due: {count:,}."
            )

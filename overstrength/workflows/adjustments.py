"""An issued bill is never edited. When its records change, an adjustment charges the difference."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from lab.common.periods import Period
from overstrength.access import Actor, Role
from overstrength.ledger.adjustments import (
    Adjustment,
    adjustments_of,
    documents_due,
    issue_due,
)
from overstrength.store.database import Database
from overstrength.store.work import required


def issue_adjustments(
    db: Database,
    actor: Actor,
    reason: str,
    accounts: Collection[str] = (),
    period: Period | None = None,
    *,
    as_shown: Mapping[int, int] | None = None,
) -> list[Adjustment]:
    """Issue those that are due and within the tariff's limit. The rest come back unnumbered.

    `as_shown` holds the cents that the officer saw, by the document that each one adjusts.
    """
    with db.work(actor, Role.OFFICER) as work:
        due = adjustments_of(work, documents_due(work, accounts, period), work.today)
        if as_shown is not None:
            due = [replace(a, changed=as_shown.get(a.adjusts.id) != a.cents) for a in due]
        return issue_due(work, due, required(reason, "a reason for the customer"))

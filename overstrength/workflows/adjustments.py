"""An issued bill is never edited. When its records change, an adjustment charges the difference."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

from sqlalchemy import select
from sqlmodel import col

from lab.periods import Period
from overstrength.access import Actor, Role
from overstrength.ledger.accounts.lookup import account_coded
from overstrength.ledger.adjustments import inputs_today, repriced
from overstrength.ledger.bills.drafts import swing_text
from overstrength.ledger.bills.inputs import Inputs
from overstrength.ledger.bills.issued import Issue, freeze, workings_of
from overstrength.ledger.settings import settings_of
from overstrength.store.cents import to_cents
from overstrength.store.database import Database
from overstrength.store.tables import Account, AdjustmentDue, IssuedBill
from overstrength.store.work import View, Work, in_chunks, required
from surcharge import Comparison


@dataclass(frozen=True)
class Adjustment:
    """An issued period as it was billed and as it stands now. A negative change is a credit."""

    code: str
    name: str
    adjusts: IssuedBill
    comparison: Comparison
    inputs: Inputs
    barred: str = ""
    """Why it cannot be issued, if the tariff does not reach back so far."""
    attention: str = ""
    """What deserves a second look first."""
    changed: bool = False
    """It is not what the officer was shown, and so was not issued."""
    number: str = ""

    @property
    def cents(self) -> int:
        return to_cents(self.comparison.change)


def adjustments_due(
    db: Database,
    actor: Actor,
    accounts: Collection[str] = (),
    period: Period | None = None,
    *,
    limit: int | None = None,
    offset: int = 0,
) -> list[Adjustment]:
    """The credits and back-bills that later changes have made due."""
    with db.view(actor, Role.OFFICER) as view:
        return adjustments_of(view, _due(view, accounts, period, limit, offset), view.today)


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
        due = adjustments_of(work, _due(work, accounts, period), work.today)
        if as_shown is not None:
            due = [replace(a, changed=as_shown.get(a.adjusts.id) != a.cents) for a in due]
        return issue(work, due, required(reason, "a reason for the customer"))


def adjustments_of(
    view: View, documents: Iterable[IssuedBill], as_of: date, trying_review: int | None = None
) -> list[Adjustment]:
    found, settings = [], settings_of(view)
    for document, inputs in inputs_today(view, documents, trying_review):
        account, rule = view.get(Account, document.account_id, "account"), inputs.tariff.review
        barred = ""
        if rule.adjust_months and document.ends < Period.months_to(as_of, rule.adjust_months).start:
            section = f" ({rule.adjust_section})" if rule.adjust_section else ""
            barred = (
                f"Refunds and back-bills reach back {rule.adjust_months} months at most{section}."
            )
        before, after = workings_of(view, document), repriced(document, inputs)
        attention = ""
        if settings.is_swing(before.total, after.total):
            attention = swing_text(before.total, after.total, after.currency)
        found.append(
            Adjustment(
                code=account.code,
                name=account.name,
                adjusts=document,
                comparison=Comparison(before, after),
                inputs=inputs,
                barred=barred,
                attention=attention,
            )
        )
    return found


def issue(
    work: Work, due: Sequence[Adjustment], reason: str, review_id: int | None = None
) -> list[Adjustment]:
    ready = [each for each in due if each.cents and not (each.barred or each.changed)]
    issues = [
        Issue(a.inputs, a.comparison.after, a.name, a.adjusts, reason, review_id) for a in ready
    ]
    numbers = dict(zip((each.adjusts.id for each in ready), freeze(work, issues), strict=True))
    for chunk in in_chunks(numbers):
        work.clear(AdjustmentDue, col(AdjustmentDue.bill_id).in_(chunk))
    return [replace(each, number=numbers.get(each.adjusts.id, "")) for each in due]


def _due(
    view: View,
    codes: Collection[str],
    period: Period | None,
    limit: int | None = None,
    offset: int = 0,
) -> Sequence[IssuedBill]:
    query = select(IssuedBill).join(AdjustmentDue, col(AdjustmentDue.bill_id) == IssuedBill.id)
    if codes:
        query = query.where(
            col(IssuedBill.account_id).in_([account_coded(view, c).id for c in codes])
        )
    if period:
        query = query.where(
            col(IssuedBill.starts) <= period.end, col(IssuedBill.ends) >= period.start
        )
    newest_first = query.order_by(col(IssuedBill.starts).desc(), col(IssuedBill.id))
    return view.session.scalars(newest_first.limit(limit).offset(offset)).all()

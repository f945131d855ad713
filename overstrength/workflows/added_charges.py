"""What an officer adds to an account's bill: fees, lab costs and hauled loads."""

from datetime import date
from decimal import Decimal

from lab import InputError
from lab.common.advice import option
from lab.common.numbers import rounded
from lab.common.periods import Period, add_months
from lab.common.problems import did_you_mean
from overstrength.access import Actor, Role
from overstrength.ledger.accounts.lookup import account_coded
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.ledger.added_charges import FEES
from overstrength.ledger.consequences import amounts_changed
from overstrength.ledger.notes import add_note
from overstrength.ledger.notices.actions import record_cancellation
from overstrength.ledger.rules import tariff_of
from overstrength.store.cents import from_cents, to_cents
from overstrength.store.database import Database
from overstrength.store.tables import AccountRow, AddedCharge
from overstrength.store.work import Work, required
from surcharge import Tariff
from surcharge.charges.dependent import Sampling
from surcharge.charges.hauled import Hauled
from surcharge.currencies import payable


def add_fee(
    db: Database, actor: Actor, code: str, day: date, title: str, amount: Decimal, section: str = ""
) -> int:
    """A fee of the officer's own wording, on the bill for the period that holds `day`."""
    with db.work(actor, Role.OFFICER) as work:
        account_id, title = account_coded(work, code).id, required(title, "the fee's title")
        fee = AddedCharge(
            account_id=account_id,
            day=day,
            kind="fee",
            title=title,
            cents=as_cents(amount),
            section=section,
        )
        return add_charge(work, fee)


def add_listed_fee(
    db: Database,
    actor: Actor,
    code: str,
    day: date,
    key: str,
    quantity: Decimal = Decimal(1),
    cost: Decimal | None = None,
) -> int:
    """One of the tariff's own fees. One that is charged at cost needs the `cost`."""
    with db.work(actor, Role.OFFICER) as work:
        account = account_coded(work, code)
        tariff = tariff_of(work, account, day)
        fees = tariff.fees_on(day)
        if key not in fees:
            raise InputError(f'the tariff has no fee "{key}" on {day}{did_you_mean(key, fees)}')
        fee = fees[key]
        if (each := cost if fee.amount is None else fee.amount) is None:
            raise InputError(f"{fee.title} is charged at cost; give the amount" + option("cost"))
        if cost not in (None, each):
            raise InputError(f"{fee.title} is {each} in the tariff, and is not charged at cost")
        if not quantity.is_finite():
            raise InputError("the quantity is not a number")
        title = fee.title if quantity == 1 else f"{fee.title} ({quantity} × {each})"
        amount = as_cents(payable(each * quantity, tariff.currency))
        return add_charge(
            work,
            AddedCharge(
                account_id=account.id,
                day=day,
                kind="fee",
                title=title,
                cents=amount,
                section=fee.section,
            ),
        )


def add_lab_costs(
    db: Database, actor: Actor, code: str, day: date, amount: Decimal, title: str = ""
) -> int:
    """Lab costs, which the sampling line passes on while the account is surcharged."""
    with db.work(actor, Role.OFFICER) as work:
        account = account_coded(work, code)
        if not _has(tariff_of(work, account, day), day, Sampling):
            raise InputError(
                "this account's tariff does not pass lab costs on; if the bylaw lets you "
                "charge them all the same, add a fee instead"
            )
        title = title.strip() or "Lab costs"
        return add_charge(
            work,
            AddedCharge(
                account_id=account.id,
                day=day,
                kind="lab_costs",
                title=title,
                cents=as_cents(amount),
            ),
        )


def add_hauled_load(
    db: Database,
    actor: Actor,
    code: str,
    day: date,
    axles: int,
    settleable_solids: Decimal | None = None,
    title: str = "",
) -> int:
    """A truckload, with all of its axles and its settleable solids in mL/L."""
    with db.work(actor, Role.OFFICER) as work:
        account = account_coded(work, code)
        if not _has(tariff_of(work, account, day), day, Hauled):
            raise InputError("this account's tariff has no rate for hauled wastewater")
        if not 2 <= axles <= 20:
            raise InputError(f"a truck has 2 to 20 axles, not {axles}")
        solids = settleable_solids
        if solids is not None and not (solids.is_finite() and 0 <= solids <= 1000):
            raise InputError(f"settleable solids are 0 to 1,000 mL/L, not {solids}")
        load = AddedCharge(
            account_id=account.id,
            day=day,
            kind="hauled",
            title=title.strip() or "Load",
            axles=axles,
        )
        load.settleable_solids = None if solids is None else f"{solids:f}"
        return add_charge(work, load)


def cancel_charge(db: Database, actor: Actor, charge_id: int, reason: str) -> None:
    """Take back a fee, penalty, cost or load. If it was billed, a credit falls due.

    The customer is told that a penalty is cancelled, but the reason is for staff alone.
    """
    with db.work(actor, Role.OFFICER) as work:
        added = work.get(AddedCharge, charge_id, "added charge")
        if added.cancelled:
            raise InputError(f"added charge {charge_id} is cancelled already")
        after = {"reason": required(reason, "a reason")}
        work.change(added, cancelled=True)
        work.audit(
            "cancelled a charge",
            added.title,
            before=_amount(work, added),
            after=after,
            account_id=added.account_id,
        )
        if added.kind == "penalty":
            add_note(work, f"The penalty is cancelled: {reason}", exceedance_id=added.exceedance_id)
            record_cancellation(work, added, note=after["reason"])
        amounts_changed(work, [added.account_id], added.day)


def add_charge(work: Work, added: AddedCharge) -> int:
    _refuse_wrong_day(work, added)
    amount = _amount(work, added)
    if amount != from_cents(added.cents):
        raise InputError(
            f"the account's currency has no decimals, so {from_cents(added.cents)} cannot be billed"
        )
    work.add(added)
    after = {"day": added.day} | ({"axles": added.axles} if added.axles else {"amount": amount})
    work.audit("added a charge", added.title, after=after, account_id=added.account_id)
    amounts_changed(work, [added.account_id], added.day)
    return added.id


def _amount(work: Work, added: AddedCharge) -> Decimal:
    """In the decimals of the account's currency."""
    tariff = tariff_of(work, work.get(AccountRow, added.account_id, "account"), added.day)
    return payable(from_cents(added.cents), tariff.currency)


def _refuse_wrong_day(work: Work, added: AddedCharge) -> None:
    """A fee or a penalty may come after an account has closed, but nothing before it opened."""
    if added.day > add_months(work.today, 12):
        raise InputError(f"{added.day} is more than a year from now; check the date")
    days = Period(added.day, added.day)
    if added.kind in FEES:
        days = Period(date.min, Period.month_of(added.day).end)
    if not Timeline.of_accounts(work, [added.account_id]).during(added.account_id, days):
        raise InputError(f"the account is not open on {added.day}; give a day on which it was")


def as_cents(amount: Decimal) -> int:
    if not (amount.is_finite() and 0 < amount <= 10**9 and amount == rounded(amount, 2)):
        raise InputError(f"{amount} is not an amount above zero in whole cents")
    return to_cents(amount)


def _has(tariff: Tariff, day: date, kind: type) -> bool:
    return any(isinstance(charge, kind) for charge in tariff.version_on(day).charges.values())

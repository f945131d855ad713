"""What an officer adds to one account's bills: fees, lab costs and hauled loads."""

from collections.abc import Mapping, Sequence

import streamlit as st

from dashboard.ui import words
from dashboard.ui.blocks import nothing_yet
from dashboard.ui.forms import day_input, folded_form, needed, number, optional_number
from dashboard.ui.markup import stacked
from dashboard.ui.tables import Cells, long_table
from overstrength.access import Actor
from overstrength.store.cents import from_cents
from overstrength.store.database import Database
from overstrength.store.tables import AddedCharge
from overstrength.views.accounts import AccountFile
from overstrength.views.added_charges import added_charges_of
from overstrength.views.workload import today
from overstrength.workflows import added_charges
from surcharge.charges.dependent import Sampling
from surcharge.charges.hauled import Hauled
from surcharge.tariff import ListedFee

_ADDED = "Added. It goes on the bill for the period that holds its date."


def show(db: Database, actor: Actor, account: AccountFile) -> None:
    if not account.terms:
        nothing_yet("Give the account a tariff first, under Details.")
        return
    tariff, code, now = account.terms.tariff, account.code, today(db)
    charges = added_charges_of(db, actor, code)
    long_table(
        f"charges {code}",
        charges,
        lambda charge: _charge_row(charge, tariff.currency),
        "No fee, penalty, cost or load has been added. Add one below.",
    )
    kinds = {type(charge) for charge in tariff.version_on(now).charges.values()}
    if fees := tariff.fees_on(now):
        _listed_fee(db, actor, code, fees, tariff.currency)
    if Sampling in kinds:
        _lab_costs(db, actor, code)
    if Hauled in kinds:
        _hauled_load(db, actor, code)
    _other_fee(db, actor, code)
    if standing := [charge for charge in charges if not charge.cancelled]:
        _cancel(db, actor, code, standing)


def _charge_row(charge: AddedCharge, currency: str) -> Cells:
    solids = charge.settleable_solids and f"settleable solids {charge.settleable_solids} mL/L"
    if charge.axles:
        amount = words.Figure(f"{charge.axles} axles")
    else:
        amount = words.money(from_cents(charge.cents), currency)
    return {
        "Charge": stacked(charge.title, charge.section, solids),
        "Date": words.day(charge.day),
        "Amount": amount,
        "Status": words.state("cancelled") if charge.cancelled else "",
    }


def _listed_fee(
    db: Database, actor: Actor, code: str, fees: Mapping[str, ListedFee], currency: str
) -> None:
    def label(key: str) -> str:
        fee = fees[key]
        price = "at cost" if fee.amount is None else words.money(fee.amount, currency)
        return f"{fee.title} · {price}" + (f" per {fee.per}" if fee.per else "")

    with folded_form("Add one of the tariff’s fees", code) as this:
        key = st.selectbox("Fee", list(fees), format_func=label)
        with st.grid(3):
            day = day_input("Date", today(db))
            count, cost = st.text_input("Quantity", "1"), st.text_input("Cost, if it is at cost")
        if this.pressed("Add the listed fee"):
            quantity, at_cost = number(count, "Quantity"), optional_number(cost, "Cost")
            day = needed(day, "the date")
            added_charges.add_listed_fee(db, actor, code, day, key, quantity, at_cost)
            this.done(_ADDED)


def _lab_costs(db: Database, actor: Actor, code: str) -> None:
    with folded_form("Pass on lab costs", code) as this:
        with st.grid(3):
            day = day_input("Date", today(db))
            amount, what = st.text_input("Amount"), st.text_input("What for (optional)")
        if this.pressed("Add the lab costs"):
            cost = number(amount, "Amount")
            added_charges.add_lab_costs(db, actor, code, needed(day, "the date"), cost, what)
            this.done(_ADDED)


def _hauled_load(db: Database, actor: Actor, code: str) -> None:
    with folded_form("Add a hauled load", code) as this:
        with st.grid(4):
            day, axles = day_input("Date", today(db)), st.number_input("Axles", 2, 20, 3)
            solids = st.text_input("Settleable solids (mL/L)")
            ticket = st.text_input("Truck or ticket (optional)")
        if this.pressed("Add the load"):
            measured = optional_number(solids, "Settleable solids")
            added_charges.add_hauled_load(
                db, actor, code, needed(day, "the date"), axles, measured, ticket
            )
            this.done(_ADDED)


def _other_fee(db: Database, actor: Actor, code: str) -> None:
    with folded_form("Add another fee", code) as this:
        with st.grid(4):
            day, what = day_input("Date", today(db)), st.text_input("Wording on the bill")
            amount, authority = st.text_input("Fee"), st.text_input("Bylaw section (optional)")
        if this.pressed("Add the fee"):
            fee = number(amount, "Fee")
            added_charges.add_fee(db, actor, code, needed(day, "the date"), what, fee, authority)
            this.done(_ADDED)


def _cancel(db: Database, actor: Actor, code: str, standing: Sequence[AddedCharge]) -> None:
    labels = {charge.id: f"{charge.title}, {words.day(charge.day)}" for charge in standing}
    with folded_form("Cancel a charge", code) as this:
        chosen = st.selectbox("Charge", list(labels), format_func=labels.__getitem__)
        reason = st.text_input("Reason")
        if this.pressed("Cancel the charge"):
            added_charges.cancel_charge(db, actor, chosen, reason)
            this.done("Cancelled. If it was billed, a credit is now due under Billing.")

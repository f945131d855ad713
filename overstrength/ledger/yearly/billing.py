"""The loads and revenue of a period's issued bills."""

from collections import Counter, defaultdict
from fractions import Fraction

from lab import analyte_name
from lab.common.numbers import rounded
from lab.common.periods import Period
from overstrength.ledger.bills.issued import inputs_of
from overstrength.ledger.revenue import cents_by_analyte, ending_in
from overstrength.ledger.yearly.chapters import Chapter
from overstrength.spreadsheets import Cell
from overstrength.store.cents import from_cents
from overstrength.store.tables import IssuedBill
from overstrength.store.work import Snapshot
from surcharge.masses import kilograms_discharged


def loads(snapshot: Snapshot, period: Period) -> Chapter:
    issued = snapshot.all(IssuedBill, ending_in(period))
    latest = {(bill.account_id, bill.starts): bill for bill in issued}
    kilograms: dict[str, Fraction] = defaultdict(Fraction)
    accounts: dict[str, set[int]] = defaultdict(set)
    for bill in (bill for bill in latest.values() if bill.assessed):
        inputs = inputs_of(snapshot, bill)
        for analyte, mass in kilograms_discharged(inputs.period, inputs.stretches).items():
            kilograms[analyte] += mass
            accounts[analyte].add(bill.account_id)
    return Chapter(
        title="Loads",
        method=(
            "Each mean times its volume, below the threshold too, on the bills that end in the "
            "period, as last adjusted. What had no mean or no bill is not counted."
        ),
        header=("Analyte", "Kilograms", "Accounts"),
        rows=[
            [analyte_name(analyte), rounded(mass, 1), len(accounts[analyte])]
            for analyte, mass in sorted(kilograms.items(), key=lambda item: -item[1])
        ],
    )


def revenue(snapshot: Snapshot, period: Period) -> Chapter:
    rows: list[list[Cell]] = []
    totals: Counter[str] = Counter()
    for (charge, currency), cents in cents_by_analyte(snapshot, period).most_common():
        rows.append([charge, currency, from_cents(cents)])
        totals[currency] += cents
    rows += (["Total", currency, from_cents(cents)] for currency, cents in totals.items())
    return Chapter(
        title="Revenue",
        method="What was billed for periods that end in this one, net of adjustments.",
        header=("Charge", "Currency", "Amount"),
        rows=rows,
    )

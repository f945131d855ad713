"""The loads and revenue of a period's issued bills."""

from collections import Counter, defaultdict
from fractions import Fraction

from lab import analyte_name
from lab.common.numbers import rounded
from lab.common.periods import Period
from lab.units import Dimension
from overstrength.ledger.bills.issued import inputs_of
from overstrength.ledger.revenue import cents_by_analyte, ending_in
from overstrength.ledger.units import usual_units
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
    units = usual_units(snapshot)
    return Chapter(
        title="Loads",
        method=(
            "All that billed accounts discharged, and not only what was surcharged: mean strength "
            "times volume, on the bills that end in the period, as last adjusted. What had no "
            "mean or no bill is not counted."
        ),
        header=("Analyte", f"Load ({units.mass})", "Accounts"),
        rows=[
            [
                analyte_name(analyte),
                rounded(units.converted(mass, Dimension.MASS), 1),
                len(accounts[analyte]),
            ]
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
        method=(
            "What was billed for periods that end in this one, net of adjustments, with any fees "
            "and penalties on those bills. It is not what has been paid."
        ),
        header=("Charge", "Currency", "Amount"),
        rows=rows,
        headlines={f"Billed ({code})": from_cents(cents) for code, cents in totals.items()},
    )

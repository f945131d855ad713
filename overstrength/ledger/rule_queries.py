"""What is asked before a rule file is stored: unlikely rates, and the bills that it reprices."""

from collections import Counter
from collections.abc import Iterator, Mapping
from fractions import Fraction

from sqlalchemy import select
from sqlmodel import col

from lab import Problem
from lab.common.advice import Advice, command
from lab.common.numbers import plain
from lab.common.problems import refuse
from lab.common.rule_files import RuleFile
from overstrength.queries import UNUSUAL
from overstrength.rule_files import rate_rows
from overstrength.store.tables import AdjustmentDue, IssuedBill
from overstrength.store.work import Snapshot
from surcharge import Tariff, money
from surcharge.rate_changes import RateChange, rate_changes

AmountsDue = Mapping[tuple[int, str], int]
"""Cents, by the issued bill and its currency."""

_HIGHEST_RATE = 10**8
_IMPOSSIBLE = 10_000
"""Times the rate before. It lies above 1,000, so that a slip of kg for tonnes can be undone."""
_CHECK = "check the figure and its unit"


def rate_queries(tariff: Tariff, replaced: Tariff | None, file: RuleFile) -> list[str]:
    """The rates that are far from those before. One that cannot be right is refused."""
    queries: list[str] = []
    mistakes = []
    for change in rate_changes(tariff, replaced):
        named, times = _named(tariff, change), change.times or Fraction(1)
        far = f"is {plain(times, 0, commas=True)} times the {change.before} before it"
        if change.price > _HIGHEST_RATE:
            mistakes.append(named + "is more than any rate can be")
        elif times >= _IMPOSSIBLE:
            mistakes.append(named + f"{far}, which cannot be right")
        elif times >= UNUSUAL:
            queries.append(named + f"{far}; {_CHECK}")
        elif times * UNUSUAL <= 1:
            far = f"is 1/{plain(1 / times, 0, commas=True)} of the {change.before} before it"
            queries.append(named + f"{far}; {_CHECK}")
    refuse([Problem("", Advice(f"{file.name}, ", page="") + mistake) for mistake in mistakes])
    return queries


def _named(tariff: Tariff, change: RateChange) -> Advice:
    """By its name in the file at a terminal, and by its box's label on a page."""
    rows = rate_rows(tariff.version_on(change.start), tariff)
    label = next(row.label for row in rows if row.name == change.name)
    return Advice(change.name, page=label) + f": {change.after} from {change.start} "


def amounts_due(snapshot: Snapshot) -> AmountsDue:
    query = select(col(IssuedBill.id), col(IssuedBill.currency), col(AdjustmentDue.cents))
    query = query.join(AdjustmentDue, col(AdjustmentDue.bill_id) == IssuedBill.id)
    return {(bill, currency): cents for bill, currency, cents in snapshot.rows(query)}


def changed_bills(before: AmountsDue, after: AmountsDue) -> Iterator[str]:
    """What a change does to periods that have been billed, in each currency."""
    counts, cents = Counter[str](), Counter[str]()
    for key in sorted(before.keys() | after.keys()):
        if change := after.get(key, 0) - before.get(key, 0):
            _, currency = key
            counts[currency] += 1
            cents[currency] += change
    for currency, count in counts.items():
        bills = "1 issued bill" if count == 1 else f"{count:,} issued bills"
        amount = money(Fraction(abs(cents[currency]), 100), currency)
        way = "less" if cents[currency] < 0 else "more"
        yield (
            f"This reprices {bills}, to {amount} {way} in all. What was issued stands, and an "
            "officer issues any credits and back-bills" + command("adjust", "on Adjustments") + "."
        )

"""Laying bills out as a batch, with all that the clerk should know about it."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from overstrength.explain import totals_text
from overstrength.ledger.postings.layout import PostingLayout
from overstrength.ledger.postings.rates import rate_rows
from overstrength.ledger.postings.rows import (
    PostedRow,
    account_rows,
    among,
    line_rows,
    lines_query,
    totals_of,
)
from overstrength.spreadsheets import is_formula
from overstrength.store.work import Snapshot
from surcharge.currencies import payable

_MOST_NAMED = 10


@dataclass(frozen=True)
class Batch:
    """It is stored whole, so that it can be given again just as it first was."""

    number: int
    layout: PostingLayout
    rows: tuple[PostedRow, ...]
    by_hand: tuple[PostedRow, ...] = ()
    """The amounts that a layout with only rates has no column for."""
    notes: tuple[str, ...] = ()

    @property
    def is_empty(self) -> bool:
        return not (self.rows or self.by_hand)

    @property
    def totals(self) -> dict[str, Decimal]:
        """The control total in each currency: all that its bills charge, less what they credit."""
        return totals_of((*self.rows, *self.by_hand))

    @property
    def control(self) -> str:
        """`3 rows, control total $150.00`."""
        rows = "1 row" if len(self.rows) == 1 else f"{len(self.rows):,} rows"
        return f"{rows}, control total {totals_text(self.totals.items())}"

    @property
    def uncoded(self) -> list[str]:
        """The lines whose fee code would be blank."""
        if not self.layout.has("code"):
            return []
        keys = (key for row in self.rows if not row.code for key in row.line.split())
        return list(dict.fromkeys(keys))


class Previewed(NamedTuple):
    """Issued bills never change, so these two settle all that a clerk was shown."""

    bill_ids: range
    layout: PostingLayout


def laid_out(snapshot: Snapshot, number: int, bill_ids: range, layout: PostingLayout) -> Batch:
    rows = line_rows(snapshot, lines_query().where(among(bill_ids)))
    by_hand: list[PostedRow] = []
    notes: list[str] = []
    if layout.row_per == "rate":
        rows, without_a_rate = rate_rows(snapshot, bill_ids, rows, layout)
        notes += _rate_notes(rows, without_a_rate, layout)
        if not layout.has("amount"):
            by_hand = [row for row in rows if row.rate is None]
            rows = [row for row in rows if row.rate is not None]
    if layout.has("code"):
        rows = [row._replace(code=layout.codes.get(row.line, "")) for row in rows]
    if layout.row_per == "account":
        rows = account_rows(rows)
    notes += _other_notes(rows, layout)
    return Batch(number, layout, tuple(rows), tuple(by_hand), tuple(notes))


def _rate_notes(
    rows: Sequence[PostedRow], without_a_rate: Sequence[str], layout: PostingLayout
) -> Iterator[str]:
    if rates := [row for row in rows if row.rate is not None]:
        yield (
            f"The rates stand for {_total(rates)}. Rounded to {layout.rate_decimals} decimals, "
            f"they come to {_total(map(_at_its_rate, rates))} on the billed volumes."
        )
    if amounts := [row for row in rows if row.rate is None]:
        place = "are rows with an amount" if layout.has("amount") else "must be entered by hand"
        yield (
            f"Credits, back-bills, fees and other lines that no rate stands for {place}: "
            f"{len(amounts):,} of them, for {_total(amounts)}."
        )
    if without_a_rate:
        yield (
            "A bill has no rate if it has no volume, was not assessed, or has a surcharge too "
            "small for the rate's decimals. Check that no earlier rate lives on in the billing "
            f"system for {_accounts(without_a_rate)}."
        )
    counts = Counter(row.account for row in rates)
    if repeated := [account for account, count in counts.items() if count > 1]:
        yield f"There are rates for more than one period for {_accounts(repeated)}."


def _at_its_rate(row: PostedRow) -> PostedRow:
    assert row.rate is not None and row.volume is not None
    return row._replace(amount=payable(row.rate * row.volume, row.currency))


def _other_notes(rows: Sequence[PostedRow], layout: PostingLayout) -> Iterator[str]:
    if len({row.currency for row in rows}) > 1 and not layout.has("currency"):
        yield "The rows are in more than one currency, and no column says which."
    if odd := [row.account for row in rows if is_formula(row.account)]:
        yield (
            f"A spreadsheet would read the number of {_accounts(odd)} as a formula. "
            "To look at this batch in one, take it as an Excel file."
        )


def _total(rows: Iterable[PostedRow]) -> str:
    return totals_text(totals_of(rows).items())


def _accounts(codes: Iterable[str]) -> str:
    """`account 1001`, or `accounts 1001, 1002 and 30 more`."""
    distinct = list(dict.fromkeys(codes))
    if len(distinct) == 1:
        return f"account {distinct[0]}"
    named = f"accounts {', '.join(distinct[:_MOST_NAMED])}"
    more = len(distinct) - _MOST_NAMED
    return f"{named} and {more:,} more" if more > 0 else named

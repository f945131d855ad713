"""A bill's surcharge per unit of volume, for a billing system that applies it to its own readings.

Whatever a rate cannot stand for stays an amount: adjustments, fees and other lines that are not
priced on strength, and the surcharge of a bill with no volume.
"""

import zlib
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

from pydantic_core import from_json
from sqlalchemy import select
from sqlmodel import col

from lab.common.numbers import plain, rounded
from lab.display_units import DisplayUnits
from lab.units import Dimension
from overstrength.ledger.bills.issued import inputs_of
from overstrength.ledger.postings.layout import PostingLayout
from overstrength.ledger.postings.rows import PostedRow, among
from overstrength.store.cents import in_currency
from overstrength.store.moments import with_offset
from overstrength.store.tables import AccountRow, IssuedBill, IssuedContents
from overstrength.store.work import Snapshot

RATE_LINE = "unit_rate"
"""The key of a row that gives a rate, by which it gets its fee code."""


def rate_rows(
    snapshot: Snapshot, bill_ids: range, lines: Sequence[PostedRow], layout: PostingLayout
) -> tuple[list[PostedRow], list[str]]:
    """Each bill's rate and then its other lines; and the accounts of bills that have no rate.

    A bill with no surcharge has a rate of zero, so that the account's last rate does not live on.
    """
    lines_of: dict[str, list[PostedRow]] = defaultdict(list)
    for line in lines:
        lines_of[line.number].append(line)
    cubic_metres_each = DisplayUnits(volume=layout.rate_unit).standard(1, Dimension.VOLUME)
    rows, without_a_rate = [], []
    for document in _documents(snapshot, bill_ids):
        own = lines_of[document.number]
        if document.revision:
            rows += own
            continue
        keys = layout.rate_lines or _strength_lines(snapshot, document)
        rated = [line for line in own if line.line in keys]
        volume = _assessed_volume(document, keys) / cubic_metres_each
        if row := _rate_row(document, rated, volume, layout):
            rows += [row, *(line for line in own if line not in rated)]
        else:
            rows += own
            without_a_rate.append(document.code)
    return rows, without_a_rate


def _documents(snapshot: Snapshot, bill_ids: range) -> Iterator[Any]:
    query = select(IssuedBill, col(AccountRow.code), col(IssuedContents.workings))
    query = query.select_from(IssuedBill).join(AccountRow).join(IssuedContents)
    yield from snapshot.rows(query.where(among(bill_ids)).order_by(col(IssuedBill.id)))


def _assessed_volume(document: Any, keys: Collection[str]) -> Fraction:
    """The cubic metres on which some lines were priced: none, if too few samples priced none."""
    # Speed: making no `Bill` of the JSON saves 1.1 s in 10,000.
    bill = from_json(zlib.decompress(document.workings))
    steps = [step for line in bill["lines"] if line["key"] in keys for step in line["workings"]]
    if steps and all(step["amount"] is None for step in steps):
        return Fraction(0)
    return Fraction(bill["volume"] or 0)


def _strength_lines(snapshot: Snapshot, document: Any) -> Collection[str]:
    """Those that have a charge on an analyte's mean, in the tariff as it was billed."""
    known = snapshot.memo(IssuedBill).setdefault("strength lines", {})
    if document.rules_id not in known:
        versions = inputs_of(snapshot, document).tariff.versions
        charges = (charge for version in versions for charge in version.rules.charges.values())
        known[document.rules_id] = {charge.line for charge in charges if charge.analytes_needed()}
    keys: set[str] = known[document.rules_id]
    return keys


def _rate_row(
    document: Any, rated: Sequence[PostedRow], volume: Fraction, layout: PostingLayout
) -> PostedRow | None:
    """None where a rate would say "no surcharge", and that is not known or not true."""
    if not volume:
        return None
    surcharge = sum((line.amount for line in rated), in_currency(0, document.currency))
    rate = rounded(Fraction(surcharge) / volume, layout.rate_decimals)
    if surcharge and not rate:
        return None
    return PostedRow(
        number=document.number,
        account=document.code,
        name=document.addressee,
        period_start=document.starts,
        period_end=document.ends,
        revision=0,
        issued=with_offset(document.issued_at),
        line=RATE_LINE,
        description=f"Surcharge per {layout.rate_unit}",
        amount=surcharge,
        currency=document.currency,
        rate=rate,
        volume=Decimal(plain(volume)),
    )

"""Money as the tables hold it."""

from decimal import Decimal


def from_cents(cents: int) -> Decimal:
    return Decimal(cents).scaleb(-2)


def to_cents(amount: Decimal) -> int:
    return int(amount.scaleb(2))

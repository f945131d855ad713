"""Money as the tables hold it."""

from decimal import Decimal

from surcharge.currencies import payable


def from_cents(cents: int) -> Decimal:
    return Decimal(cents).scaleb(-2)


def in_currency(cents: int, currency: str) -> Decimal:
    """With the currency's own decimals. A fraction of a yen that was once billed is kept."""
    amount = from_cents(cents)
    rounded = payable(amount, currency)
    return rounded if rounded == amount else amount


def to_cents(amount: Decimal) -> int:
    return int(amount.scaleb(2))

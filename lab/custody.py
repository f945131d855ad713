"""What is expected of a sample on its way to the lab."""

from datetime import timedelta
from decimal import Decimal

from lab.vocabulary import data

WARMEST_ON_RECEIPT = Decimal(data("custody")["warmest_on_receipt"])
"""In °C."""
OVERDUE_AFTER = timedelta(days=data("custody")["overdue_after_days"])
FIELD_TESTS: tuple[str, ...] = tuple(data("custody")["field_tests"])

"""What it costs: tariffs, means, and bills with their workings."""

from lab.common.periods import Period
from surcharge.account import Account, DatedVolume, Fee, HauledLoad, Sewer
from surcharge.billing import price, quote
from surcharge.comparison import Comparison, what_if
from surcharge.currencies import money
from surcharge.frames import to_frame
from surcharge.loading import load_tariff
from surcharge.tariff import Tariff
from surcharge.workings import Bill, Line, Mean, Step

__all__ = [
    "Account",
    "Bill",
    "Comparison",
    "DatedVolume",
    "Fee",
    "HauledLoad",
    "Line",
    "Mean",
    "Period",
    "Sewer",
    "Step",
    "Tariff",
    "load_tariff",
    "money",
    "price",
    "quote",
    "to_frame",
    "what_if",
]

"""The kinds of charge that a tariff is composed of, each with its calculator."""

from surcharge.charges.base import Charge
from surcharge.charges.dependent import Minimum, Percentage, Sampling
from surcharge.charges.formula import Formula
from surcharge.charges.hauled import Hauled
from surcharge.charges.restricted import Restricted
from surcharge.charges.service import Consumption, Fixed
from surcharge.charges.steps.charge import Steps
from surcharge.charges.tiers import Banded, Tiered

__all__ = ["KINDS", "Charge"]

KINDS: dict[str, type[Charge]] = {
    "formula": Formula,
    "tiered": Tiered,
    "banded": Banded,
    "fixed": Fixed,
    "consumption": Consumption,
    "restricted": Restricted,
    "sampling": Sampling,
    "hauled": Hauled,
    "percentage": Percentage,
    "minimum": Minimum,
    "steps": Steps,
}

"""The tests that a bench sheet can hold. Their figures are in `lab/data/bench.toml`."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from lab.vocabulary import data

FIGURES = data("bench")


@dataclass(frozen=True)
class BenchTest:
    method: str
    measures: Literal["oxygen", "weight"]
    duplicates: int
    """The most that two analyses may differ by, as a percentage of their mean."""
    least_mg: Decimal | None = None
    most_mg: Decimal | None = None
    least_mg_l: Decimal | None = None

    @property
    def is_incubated(self) -> bool:
        return self.measures == "oxygen"

    @property
    def readings(self) -> tuple[str, str]:
        """The columns of its first reading and of its last."""
        return ("initial_do", "final_do") if self.is_incubated else ("tare_g", "dried_g")


TESTS = {key: BenchTest(**told) for key, told in FIGURES["tests"].items()}
"""By the analyte's key."""

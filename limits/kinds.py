"""What tells one kind of limit from another. The kinds themselves are the figures of `Limit`."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, timedelta
from enum import StrEnum
from typing import Literal

from lab import Kind
from lab.common.periods import Period

Bound = Literal["max", "min"]

LOAD_UNIT = "kg/d"
FLOW, FLOW_UNIT = "flow", "m³/d"
"""A day's flow is limited under this key, as if it were an analyte."""


class Basis(StrEnum):
    """What was compared with the limit."""

    SAMPLE = "sample"
    DAILY_AVERAGE = "daily average"
    WEEKLY_AVERAGE = "weekly average"
    MONTHLY_AVERAGE = "monthly average"
    DAILY_LOAD = "daily load"
    MONTHLY_LOAD = "monthly average load"

    @property
    def is_load(self) -> bool:
        return self in (Basis.DAILY_LOAD, Basis.MONTHLY_LOAD)

    def last_day(self, day: date) -> date:
        """The end of the days that are averaged with this one. A week ends on Saturday."""
        if self in (Basis.MONTHLY_AVERAGE, Basis.MONTHLY_LOAD):
            return Period.month_of(day).end
        if self is Basis.WEEKLY_AVERAGE:
            return day + timedelta(days=6 - day.isoweekday() % 7)
        return day


@dataclass(frozen=True)
class LimitKind:
    """How a figure of a limit is judged, and what people call it."""

    label: str
    bound: Bound = "max"
    basis: Basis = Basis.SAMPLE
    only: Kind | None = None
    """The one kind of sample that it binds, in place of the figure for every sample."""
    outright: bool = False
    """It has no figure: any detection breaks it."""
    key: str = ""
    """Its name in a limit file."""

    def covers(self, other: "LimitKind") -> bool:
        """Whether this is the figure for every sample, and the other its like for one kind."""
        is_general = self.basis is Basis.SAMPLE and self.only is None and not self.outright
        return is_general and other.only is not None and other.bound == self.bound


def kinds_on(sample_kind: Kind, kinds: Collection[LimitKind]) -> list[LimitKind]:
    """Those that bind one grab or one composite: `grab_max` does so in place of `max`."""
    on_it = [k for k in kinds if k.basis is Basis.SAMPLE and k.only in (None, sample_kind)]
    return [kind for kind in on_it if not any(map(kind.covers, on_it))]

"""What a meter's readings say was used. Nothing here knows a database, a date or a unit."""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from lab.common.numbers import plain

_NEAR_THE_TOP = Fraction(4, 5)
"""A meter rolls over only from this much of its range, and by less than half of that range."""


def written(figure: Fraction) -> str:
    return plain(figure, 18)


class Use(NamedTuple):
    """In the meter's own unit."""

    amount: Fraction
    workings: str


class MeterChange(NamedTuple):
    removed: Fraction
    """The old meter's last reading."""
    installed: Fraction
    """The new meter's first."""


@dataclass(frozen=True)
class Readings:
    previous: Fraction
    current: Fraction
    multiplier: Fraction = Fraction(1)
    dials: int | None = None
    change: MeterChange | None = None

    def use(self) -> Use | None:
        """None if a reading has fallen, and that is not plainly a rollover.

        >>> Readings(Fraction(99_986), Fraction(11), dials=5).use()
        Use(amount=Fraction(25, 1), workings='100000 − 99986 + 11')
        """
        if self.change is None:
            runs = [(self.previous, self.current)]
        else:
            runs = [(self.previous, self.change.removed), (self.change.installed, self.current)]
        advances = [found for run in runs if (found := self._advance(*run))]
        return self._multiplied(advances) if len(advances) == len(runs) else None

    def as_rollover(self) -> Use | None:
        """The use if someone says that it rolled over. Unknown dials are the reading's digits.

        >>> Readings(Fraction(9990), Fraction(32), multiplier=Fraction(10)).as_rollover()
        Use(amount=Fraction(420, 1), workings='(10000 − 9990 + 32) × 10')
        """
        top = 10 ** (self.dials or len(str(int(self.previous))))
        if self.change or not self.current < self.previous < top:
            return None
        return self._multiplied([_over_the_top(self.previous, self.current, top)])

    @property
    def fall_words(self) -> str:
        if self.change:
            return "the old or the new meter's reading falls"
        return f"the reading falls from {written(self.previous)} to {written(self.current)}"

    def _advance(self, first: Fraction, last: Fraction) -> Use | None:
        if last >= first:
            return Use(last - first, f"{written(last)} − {written(first)}")
        if self.dials is None:
            return None
        top = 10**self.dials
        rollover = _over_the_top(first, last, top)
        is_plain = top * _NEAR_THE_TOP <= first < top and rollover.amount * 2 < top
        return rollover if is_plain else None

    def _multiplied(self, advances: list[Use]) -> Use:
        amount = sum((each.amount for each in advances), Fraction(0))
        workings = " + ".join(each.workings for each in advances)
        if self.multiplier == 1:
            return Use(amount, workings)
        return Use(amount * self.multiplier, f"({workings}) × {written(self.multiplier)}")


def _over_the_top(first: Fraction, last: Fraction, top: int) -> Use:
    return Use(top - first + last, f"{top} − {written(first)} + {written(last)}")

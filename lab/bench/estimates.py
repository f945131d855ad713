"""What the bottles of one analysis come to."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from math import ceil, floor
from statistics import mean

from lab.bench.methods import FIGURES
from lab.bench.rows import BenchFlag, InRange, WorkedRow
from lab.common.advice import Advice
from lab.common.numbers import plain
from lab.common.problems import InputError
from lab.records import Qualifier

_SOME_OF_EACH = "no bottle counts: some used too little oxygen, and the others ran out"
_CHOOSE = Advice("choose < or > in a column headed report", page="choose which to report")


@dataclass(frozen=True)
class Estimate:
    qualifier: Qualifier
    exact: Fraction
    working: str
    flags: tuple[BenchFlag, ...] = ()

    @property
    def value(self) -> Decimal:
        return reported(self.exact, self.qualifier)

    @property
    def shown(self) -> str:
        return f"{self.qualifier}{self.value}"


def reported(exact: Fraction, qualifier: Qualifier = "") -> Decimal:
    """Exact if it soon ends. Otherwise a value rounds half up, and a bound so that it stays true.

    >>> print(reported(Fraction(25, 8)), reported(Fraction(25, 3)), reported(Fraction(25, 3), "<"))
    3.125 8.3 8.4
    """
    exact_places, places = FIGURES["reporting"]["exact_places"], FIGURES["reporting"]["places"]
    if (exact * 10**exact_places).denominator == 1:
        return Decimal(plain(exact, exact_places))
    if qualifier:
        outwards = ceil if qualifier == "<" else floor
        exact = Fraction(outwards(exact * 10**places), 10**places)
    return Decimal(plain(exact, places))


def needs_a_choice(bottles: Sequence[WorkedRow]) -> bool:
    return {bottle.in_range for bottle in bottles} == {InRange.TOO_LITTLE, InRange.TOO_MUCH}


def estimate(bottles: Sequence[WorkedRow]) -> Estimate:
    """The mean of the bottles that count. With none, a bound from the one that came nearest."""
    if counting := [bottle for bottle in bottles if bottle.counts]:
        return _mean(counting)
    if not needs_a_choice(bottles):
        return _below(bottles) if bottles[0].in_range is InRange.TOO_LITTLE else _above(bottles)
    choices = {bottle.row.report for bottle in bottles} - {""}
    if len(choices) != 1:
        either = f"{_below(bottles).shown} or {_above(bottles).shown}"
        raise InputError(f"{_SOME_OF_EACH}, so it is {either}; " + _CHOOSE)
    chosen = _below(bottles) if choices == {"<"} else _above(bottles)
    flag = BenchFlag("bound_chosen", f"{_SOME_OF_EACH}; the technician chose {chosen.shown}")
    return Estimate(chosen.qualifier, chosen.exact, chosen.working, (flag,))


def _mean(bottles: Sequence[WorkedRow]) -> Estimate:
    values = [bottle.value for bottle in bottles]
    if len(values) == 1:
        return Estimate("", values[0], f"that of row {bottles[0].row.number}")
    terms = " + ".join(plain(value, 2) for value in values)
    return Estimate("", mean(values), f"({terms}) ÷ {len(values)}")


def _below(bottles: Sequence[WorkedRow]) -> Estimate:
    weak = (bottle for bottle in bottles if bottle.in_range is InRange.TOO_LITTLE)
    most = max(weak, key=lambda bottle: (bottle.row.share, bottle.value))
    working = f"below {most.working}, from row {most.row.number}, which has the most sample"
    return Estimate("<", most.value, working)


def _above(bottles: Sequence[WorkedRow]) -> Estimate:
    spent = (bottle for bottle in bottles if bottle.in_range is InRange.TOO_MUCH)
    least = min(spent, key=lambda bottle: (bottle.row.share, bottle.value))
    working = f"above {least.working}, from row {least.row.number}, which has the least sample"
    return Estimate(">", least.value, working)

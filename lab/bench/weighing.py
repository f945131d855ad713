"""Suspended solids (Standard Methods 2540 D), and oil and grease (EPA 1664), a dish at a time."""

from collections.abc import Iterator
from fractions import Fraction

from lab.bench.methods import FIGURES, TESTS
from lab.bench.rows import BenchFlag, BenchRole, BenchRow, InRange, WorkedRow
from lab.common.numbers import plain
from lab.common.problems import InputError

_MG_IN_A_GRAM = _ML_IN_A_LITRE = 1000


def gain(row: BenchRow) -> Fraction:
    """In milligrams."""
    return Fraction(row.last - row.first) * _MG_IN_A_GRAM


def least_gain(row: BenchRow) -> Fraction:
    """The milligrams from which a residue can be reported. A blank with no volume is a litre."""
    test = TESTS[row.test]
    litres = Fraction(row.sample_ml) / _ML_IN_A_LITRE or 1
    return max(Fraction(test.least_mg or 0), Fraction(test.least_mg_l or 0) * litres)


def refuse_impossible_dish(row: BenchRow) -> None:
    if row.role is BenchRole.SEED:
        raise InputError("only BOD and CBOD have seed controls")
    if row.role is not BenchRole.BLANK and -gain(row) > FIGURES["weighing"]["balance_drift_mg"]:
        raise InputError(
            f"the gain is negative: the dried weight of {row.last} g is less than the tare of "
            f"{row.first} g"
        )


def residue(row: BenchRow) -> WorkedRow:
    """The gain in mg × 1,000 ÷ the sample's mL, times any earlier dilution."""
    gained, least = gain(row), least_gain(row)
    in_range, why = InRange.YES, f"gained {plain(gained)} mg"
    if gained < least:
        in_range, why, gained = InRange.TOO_LITTLE, f"{why}, under {plain(least)}", least
    value = gained * _ML_IN_A_LITRE / row.share
    working = f"{plain(gained)} × {_ML_IN_A_LITRE:,} ÷ {row.sample_ml}{row.times_dilution}"
    return WorkedRow(row, in_range, value, working, why, tuple(_doubts(row)))


def _doubts(row: BenchRow) -> Iterator[BenchFlag]:
    if (most := TESTS[row.test].most_mg) and gain(row) > most:
        message = f"the residue of {plain(gain(row))} mg is above {most} mg, and may hold water"
        yield BenchFlag("heavy_residue", message)
    if gain(row) < 0:
        message = f"the gain in row {row.number} is negative: it weighs less than its tare"
        yield BenchFlag("reading_reversed", message)

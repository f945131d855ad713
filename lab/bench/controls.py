"""The checks on a batch: blanks, standards, duplicates and spikes."""

from dataclasses import dataclass
from fractions import Fraction

from lab.bench.methods import FIGURES, TESTS
from lab.bench.oxygen import OXYGEN, fall
from lab.bench.rows import BenchFlag, BenchRole, BenchRow, WorkedRow
from lab.bench.weighing import gain, least_gain
from lab.common.numbers import plain

_LEAST, _MOST = FIGURES["recovery"]["least"], FIGURES["recovery"]["most"]


@dataclass(frozen=True)
class Control:
    role: BenchRole
    row: BenchRow
    value: Fraction | None
    """What is charted, in `control_unit`. None if it could not be measured."""
    passed: bool
    finding: str

    @property
    def flag(self) -> BenchFlag:
        return BenchFlag(f"{self.role}_failed", f"the {self.role} failed: {self.finding}")


def control_unit(test: str, role: BenchRole) -> str:
    if role is BenchRole.BLANK:
        return "mg/L of oxygen lost" if TESTS[test].is_incubated else "mg gained"
    return "% apart" if role is BenchRole.DUPLICATE else "% recovered"


def blank(row: BenchRow) -> Control:
    """It is never subtracted. One that moved the wrong way by as much fails too."""
    if TESTS[row.test].is_incubated:
        change, most = Fraction(fall(row)), OXYGEN["blank_fall"]
        moved = "rose" if change < 0 else "fell"
        finding = f"its oxygen {moved} by {plain(abs(change))} mg/L (at most {most} is allowed)"
        return Control(row.role, row, change, abs(change) <= most, finding)
    change, least = gain(row), least_gain(row)
    moved = "lost" if change < 0 else "gained"
    finding = f"it {moved} {plain(abs(change))} mg (under {plain(least)} is allowed)"
    return Control(row.role, row, change, abs(change) < least, finding)


def standard(worked: WorkedRow) -> Control:
    """With no strength given, a BOD's standard is glucose and glutamic acid."""
    row, found = worked.row, f"{plain(worked.value, 2)} mg/L"
    if not worked.counts:
        return Control(row.role, row, None, False, f"it is out of range ({worked.why})")
    if row.known_mg_l:
        known = Fraction(row.known_mg_l)
        return _recovered(row, 100 * worked.value / known, f"{found} of {row.known_mg_l}")
    if not TESTS[row.test].is_incubated:
        return Control(row.role, row, None, False, f"{found} has no known strength to be held to")
    known, leeway = OXYGEN["standard"], OXYGEN["standard_leeway"]
    finding = f"glucose-glutamic acid (GGA) gave {found} ({known} ± {leeway} is allowed)"
    passed = abs(worked.value - known) <= leeway
    return Control(row.role, row, 100 * worked.value / known, passed, finding)


def duplicate(row: BenchRow, one: Fraction, other: Fraction) -> Control:
    """The difference, over the mean of the two."""
    apart, most = 100 * abs(one - other) / ((one + other) / 2), TESTS[row.test].duplicates
    finding = (
        f"{plain(one, 2)} and {plain(other, 2)} mg/L differ by {plain(apart, 1)}% "
        f"(at most {most}% is allowed)"
    )
    return Control(BenchRole.DUPLICATE, row, apart, apart <= most, finding)


def spike(row: BenchRow, spiked: Fraction, unspiked: Fraction) -> Control:
    """(spiked − unspiked) ÷ added."""
    assert row.known_mg_l
    recovery = 100 * (spiked - unspiked) / Fraction(row.known_mg_l)
    found = f"({plain(spiked, 2)} − {plain(unspiked, 2)}) ÷ {row.known_mg_l}"
    return _recovered(row, recovery, found)


def _recovered(row: BenchRow, percent: Fraction, found: str) -> Control:
    finding = f"{found} is a recovery of {plain(percent, 1)}% ({_LEAST} to {_MOST}% is allowed)"
    return Control(row.role, row, percent, _LEAST <= percent <= _MOST, finding)

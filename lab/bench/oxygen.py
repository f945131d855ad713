"""BOD and CBOD, one bottle at a time (Standard Methods 5210 B)."""

from collections.abc import Iterable, Iterator
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction
from statistics import mean

from lab.bench.methods import FIGURES
from lab.bench.rows import BenchFlag, BenchRole, BenchRow, InRange, WorkedRow
from lab.common.numbers import plain
from lab.common.problems import InputError

OXYGEN = FIGURES["oxygen"]


def fall(row: BenchRow) -> Decimal:
    return row.first - row.last


def refuse_impossible_bottle(row: BenchRow) -> None:
    if (highest := max(row.first, row.last)) > OXYGEN["most_dissolved"]:
        raise InputError(f"a DO of {highest} mg/L is more than water holds")
    if (poured := row.sample_ml + row.seed_ml) > OXYGEN["bottle_ml"]:
        raise InputError(f"{poured} mL is more than a bottle of {OXYGEN['bottle_ml']} mL holds")
    if row.role is BenchRole.BLANK:
        return
    if -fall(row) > OXYGEN["meter_drift"]:
        raise InputError(f"the final DO of {row.last} is above the initial DO of {row.first}")
    if row.first <= OXYGEN["least_left"]:
        raise InputError(f"an initial DO of {row.first} mg/L leaves no oxygen to measure")
    if row.role is BenchRole.SEED and not row.seed_ml:
        raise InputError("a seed control needs its mL of seed")


def _in_range(row: BenchRow) -> tuple[InRange, str]:
    """The fall is judged as it was read, before the seed's share is taken off."""
    if row.last < OXYGEN["least_left"]:
        return InRange.TOO_MUCH, f"ran out: {row.last} left, under {OXYGEN['least_left']}"
    if fall(row) < OXYGEN["least_fall"]:
        return InRange.TOO_LITTLE, f"fell by {fall(row)}, under {OXYGEN['least_fall']}"
    return InRange.YES, f"fell by {fall(row)}, with {row.last} left"


def seed_control(row: BenchRow) -> WorkedRow:
    """Its value is the oxygen that each mL of seed took."""
    in_range, why = _in_range(row)
    value = Fraction(fall(row)) / Fraction(row.seed_ml)
    return WorkedRow(row, in_range, value, f"{fall(row)} ÷ {row.seed_ml}", why)


def seed_uptake(controls: Iterable[WorkedRow]) -> Fraction | None:
    """Per mL of seed: the mean of the controls that count, if any does."""
    uptakes = [control.value for control in controls if control.counts]
    return mean(uptakes) if uptakes else None


def oxygen_demand(row: BenchRow, uptake: Fraction | None) -> WorkedRow:
    """(fall − seed's share) × the bottle's mL ÷ the sample's mL, times any earlier dilution."""
    in_range, why = _in_range(row)
    seed = (uptake or Fraction(0)) * Fraction(row.seed_ml)
    flags = tuple(_doubts(row, seed, uptake))
    used = row.first - max(row.last, OXYGEN["least_left"])
    if in_range is InRange.TOO_LITTLE:
        used = OXYGEN["least_fall"]
    if seed >= used:  # Nothing is left for the sample, so the fall as it stands is the bound.
        in_range, why, seed = InRange.TOO_LITTLE, "the seed explains the whole fall", Fraction(0)
    value = (Fraction(used) - seed) * OXYGEN["bottle_ml"] / row.share
    net = f"({used} − {plain(seed, 4)})" if seed else str(used)
    working = f"{net} × {OXYGEN['bottle_ml']} ÷ {row.sample_ml}{row.times_dilution}"
    return WorkedRow(row, in_range, value, working, why, flags)


def _doubts(row: BenchRow, seed: Fraction, uptake: Fraction | None) -> Iterator[BenchFlag]:
    least, most = OXYGEN["seed_share"]
    if row.seed_ml and uptake is None:
        message = "the bottles were seeded, but no seed control counts, so nothing is taken off"
        yield BenchFlag("no_seed_control", message)
    elif row.seed_ml and not least <= seed <= most:
        message = f"the seed's share of {plain(seed, 3)} mg/L is outside {least} to {most}"
        yield BenchFlag("seed_share", message)
    if fall(row) < 0:
        message = f"the final DO in row {row.number} is above the initial DO"
        yield BenchFlag("reading_reversed", message)


def spread_flags(counting: Iterable[WorkedRow]) -> Iterator[BenchFlag]:
    """Dilutions that disagree suggest something toxic to the seed."""
    values = [bottle.value for bottle in counting]
    if max(values) > Fraction(OXYGEN["spread"]) * min(values):
        message = (
            f"the bottles differ: the highest, {plain(max(values), 2)}, is more than "
            f"{OXYGEN['spread']} times the lowest, {plain(min(values), 2)}; the sample may be toxic"
        )
        yield BenchFlag("bottles_differ", message)


def incubation_flags(lasted: timedelta) -> Iterator[BenchFlag]:
    hours, leeway = OXYGEN["incubation_hours"], OXYGEN["incubation_leeway_hours"]
    if abs(lasted - timedelta(hours=hours)) > timedelta(hours=leeway):
        took = plain(Fraction(lasted // timedelta(minutes=1), 60), 2)
        yield BenchFlag("incubation", f"incubation took {took} hours, outside {hours} ± {leeway}")

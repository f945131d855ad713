"""A batch's results, each with its bottles and its flags."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from fractions import Fraction

from lab.analytes import analyte_name
from lab.bench import controls
from lab.bench.controls import Control
from lab.bench.estimates import Estimate, estimate
from lab.bench.methods import TESTS
from lab.bench.oxygen import (
    incubation_flags,
    oxygen_demand,
    seed_control,
    seed_uptake,
    spread_flags,
)
from lab.bench.rows import BenchFlag, BenchRole, BenchRow, WorkedRow
from lab.bench.weighing import residue
from lab.common.problems import InputError
from lab.records import Result, Sample, Source


@dataclass(frozen=True)
class BatchDetails:
    started: datetime | None = None
    ended: datetime | None = None
    """When the bottles came out of the incubator."""
    analyst: str = ""


@dataclass(frozen=True)
class WorkedSample:
    """One test of one sample."""

    sample: Sample
    test: str
    bottles: tuple[WorkedRow, ...]
    """Its own, and then those of its duplicate and its spike."""
    estimate: Estimate
    controls: tuple[Control, ...]
    """Its own duplicate and spike."""
    flags: tuple[BenchFlag, ...]
    """With those of the batch. None of them names another sample."""
    details: BatchDetails

    @property
    def row(self) -> int:
        return self.bottles[0].row.number

    def result(self, source: Source) -> Result:
        return Result(
            self.sample,
            self.test,
            self.estimate.value,
            self.estimate.qualifier,
            typed_name=analyte_name(self.test),
            typed_value=self.estimate.shown,
            typed_unit="mg/L",
            source=source,
            row=self.row,
            analysed=self.details.started,
            method=TESTS[self.test].method,
        ).with_analyst(self.details.analyst)


@dataclass(frozen=True)
class WorkedBatch:
    samples: tuple[WorkedSample, ...]
    rows: Mapping[int, WorkedRow]
    """By their numbers. A blank is only among the `controls`."""
    controls: tuple[Control, ...]
    """Blanks and standards."""
    undecided: Mapping[int, str]
    """Why a sample has no result, by the number of its first row."""

    @property
    def every_control(self) -> list[Control]:
        return [*self.controls, *(each for sample in self.samples for each in sample.controls)]


def work_out(rows: Sequence[BenchRow], details: BatchDetails) -> WorkedBatch:
    seeds = [seed_control(row) for row in rows if row.role is BenchRole.SEED]
    measured = [
        _measure(row, seeds) for row in rows if row.role not in (BenchRole.SEED, BenchRole.BLANK)
    ]
    checks = [controls.blank(row) for row in rows if row.role is BenchRole.BLANK]
    checks += (controls.standard(each) for each in measured if each.row.role is BenchRole.STANDARD)
    analyses: dict[tuple[Sample, str], list[WorkedRow]] = defaultdict(list)
    for each in measured:
        if each.row.sample:
            analyses[each.row.sample, each.row.test].append(each)
    samples, undecided = [], {}
    for (sample, test), bottles in analyses.items():
        try:
            samples.append(_work_out_sample(sample, test, bottles, checks, details))
        except InputError as error:
            undecided[bottles[0].row.number] = str(error)
    by_number = {each.row.number: each for each in (*seeds, *measured)}
    return WorkedBatch(tuple(samples), by_number, tuple(checks), undecided)


def _measure(row: BenchRow, seeds: Sequence[WorkedRow]) -> WorkedRow:
    """A test with no seed control of its own, as a CBOD among BODs, takes the batch's."""
    if not TESTS[row.test].is_incubated:
        return residue(row)
    own = [seed for seed in seeds if seed.row.test == row.test]
    return oxygen_demand(row, seed_uptake(own or seeds))


def _work_out_sample(
    sample: Sample,
    test: str,
    bottles: Sequence[WorkedRow],
    checks: Sequence[Control],
    details: BatchDetails,
) -> WorkedSample:
    own, repeated, spiked = (
        [bottle for bottle in bottles if bottle.row.role is role]
        for role in (BenchRole.SAMPLE, BenchRole.DUPLICATE, BenchRole.SPIKE)
    )
    if not own:
        raise InputError(
            f"the batch has a {bottles[0].row.role} of {sample.id}, but not the sample"
        )
    found = estimate(own)
    flags = [*found.flags, *(flag for bottle in own for flag in bottle.flags)]
    counting = [bottle for bottle in own if bottle.counts]
    own_checks = [*_duplicates(found, repeated), *_spikes(found, spiked)]
    if len(counting) > 1 and TESTS[test].is_incubated:
        flags += spread_flags(counting)
    elif len(counting) > 1:  # Two filters of one sample are duplicates, whatever they are called.
        values = [bottle.value for bottle in counting]
        own_checks.append(controls.duplicate(counting[-1].row, min(values), max(values)))
    flags += (check.flag for check in own_checks if not check.passed)
    flags += _batch_flags(test, checks, details)
    if details.started and details.started.date() < sample.date:
        flags.append(BenchFlag("too_early", "the analysis is dated before the sample"))
    return WorkedSample(
        sample=sample,
        test=test,
        bottles=(*own, *repeated, *spiked),
        estimate=found,
        controls=tuple(own_checks),
        flags=tuple(dict.fromkeys(flags)),
        details=details,
    )


def _duplicates(found: Estimate, bottles: Sequence[WorkedRow]) -> Iterator[Control]:
    """A bound cannot be compared. That is a failure, unless neither analysis is in range."""
    if not bottles:
        return
    row, counting = bottles[0].row, [bottle for bottle in bottles if bottle.counts]
    if counting and not found.qualifier:
        yield controls.duplicate(row, found.exact, estimate(counting).exact)
    elif counting or not found.qualifier:
        yield Control(row.role, row, None, False, "only one of the two analyses is in range")


def _spikes(found: Estimate, bottles: Iterable[WorkedRow]) -> Iterator[Control]:
    """A sample that is below range is taken to have brought nothing."""
    for bottle in bottles:
        if bottle.counts and found.qualifier != ">":
            unspiked = Fraction(0) if found.qualifier else found.exact
            yield controls.spike(bottle.row, bottle.value, unspiked)
        else:
            yield Control(bottle.row.role, bottle.row, None, False, "it is out of range")


def _batch_flags(
    test: str, checks: Iterable[Control], details: BatchDetails
) -> Iterator[BenchFlag]:
    shared = [check for check in checks if TESTS[check.row.test].method == TESTS[test].method]
    yield from (check.flag for check in shared if not check.passed)
    for role in (BenchRole.BLANK, BenchRole.STANDARD):
        if not any(check.role is role for check in shared):
            yield BenchFlag(f"no_{role}", f"the batch has no {role}")
    if TESTS[test].is_incubated and details.started and details.ended:
        yield from incubation_flags(details.ended - details.started)

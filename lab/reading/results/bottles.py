"""One `Sample` for each bottle, however many rows, sheets and files describe it."""

from collections.abc import Iterable
from datetime import timedelta

from lab.records import Sample


def _length(sample: Sample) -> timedelta:
    return sample.end - sample.start if sample.start and sample.end else timedelta()


def one_per_bottle(samples: Iterable[Sample]) -> dict[Sample, Sample]:
    """For each sample that rows describe differently, one with the details of them all."""
    bottles: dict[tuple[object, ...], Sample] = {}
    differing = []
    for sample in samples:
        known = bottles.setdefault(sample[:4], sample)
        if known != sample:
            pair = sorted((known, sample), key=_length, reverse=True)
            fuller = (b if a is None or a == "" else a for a, b in zip(*pair, strict=True))
            bottles[sample[:4]] = Sample._make(fuller)
            differing += [known, sample]
    return {sample: bottles[sample[:4]] for sample in differing}

"""One `Sample` for each bottle, however many rows, sheets and files describe it."""

from collections.abc import Sequence
from datetime import date, timedelta
from operator import attrgetter

from lab.records import Kind, Sample, said_alike


def _length(sample: Sample) -> timedelta:
    return sample.end - sample.start if sample.start and sample.end else timedelta()


_bottle = attrgetter("site", "id", "date", "kind")
"""What tells one bottle from another."""


def _merged(known: Sample, other: Sample) -> Sample:
    """The one that took longer, or else the first, with its blanks filled in from the other."""
    if _length(other) > _length(known):
        known, other = other, known
    blanks = [name for name, value in known._asdict().items() if value in (None, "")]
    filled = known._replace(**{name: getattr(other, name) for name in blanks})
    return filled.with_client_id(known.client_id or other.client_id)


def one_per_bottle(samples: Sequence[Sample]) -> dict[Sample, Sample]:
    """For each sample that rows describe differently, one with the details of them all."""
    if len({sample.id for sample in samples}) == len(samples):  # Speed: saves 10 ms.
        return {}
    bottles: dict[tuple[str, str, date, Kind], Sample] = {}
    differing = []
    for sample in samples:
        known = bottles.setdefault(_bottle(sample), sample)
        if known is not sample and not said_alike(known, sample):
            bottles[_bottle(sample)] = _merged(known, sample)
            differing += [known, sample]
    return {sample: bottles[_bottle(sample)] for sample in differing}

"""Telling which stored sample an arriving one is, under any of its names."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from sqlalchemy import select
from sqlmodel import col

from lab import Kind, Result, Sample
from overstrength.ledger.imports.first_format import earlier_changes
from overstrength.ledger.results.loading import Loaded, load, load_at
from overstrength.ledger.samples.details import IDENTITY, Details, SampleHistory, details_of
from overstrength.ledger.samples.histories import histories_of, with_a_history
from overstrength.store.tables import SampleDetail, SampleRow
from overstrength.store.work import Snapshot, in_chunks


class SampleName(NamedTuple):
    """Something that a stored sample goes by, at a site on a day."""

    sample_id: int
    is_number: bool = True
    """Otherwise it is only a client's ID that came with a lab's number."""
    was_corrected: bool = False


@dataclass(frozen=True)
class Stored:
    """The samples that are at some sites, or were entered there."""

    loaded: Loaded
    site_ids: Mapping[str, int]
    results: Mapping[int, list[tuple[int, Result]]]
    """With their numbers, by the sample that they came with."""
    histories: dict[int, SampleHistory]
    """Of the samples that have one."""
    names: Mapping[tuple[int, date, str], list[SampleName]]
    merged: Mapping[int, list[int]]
    """For each sample that is merged, all those of its bottle, the kept one first."""

    def bottle(self, sample_id: int) -> list[int]:
        return self.merged.get(sample_id, [sample_id])

    def results_of_bottle(self, sample_id: int) -> list[tuple[int, Result]]:
        return [found for n in self.bottle(sample_id) for found in self.results.get(n, ())]


def stored_at(snapshot: Snapshot, site_ids: Mapping[str, int]) -> Stored:
    loaded = load_at(snapshot, site_ids.values())
    for chunk in in_chunks(_once_at(snapshot, site_ids.values()) - loaded.samples.keys()):
        load(snapshot, col(SampleRow.id).in_(chunk), into=loaded)
    results: dict[int, list[tuple[int, Result]]] = defaultdict(list)
    for n, result_id, result in zip(loaded.entered_under, loaded.ids, loaded.results, strict=True):
        results[n].append((result_id, result))
    histories = histories_of(snapshot, with_a_history(snapshot, loaded.samples))
    names: dict[tuple[int, date, str], list[SampleName]] = defaultdict(list)
    for sample_id, sample in loaded.samples.items():
        as_it_is = details_of(sample, site_ids.get(sample.site, 0))
        for said, was_corrected in _descriptions(as_it_is, histories.get(sample_id)):
            where = said["site_id"], said["day"]
            names[*where, said["label"]].append(SampleName(sample_id, True, was_corrected))
            if client_id := said.get("client_id"):
                names[*where, client_id].append(SampleName(sample_id, False, was_corrected))
    return Stored(
        loaded, site_ids, dict(results), histories, dict(names), _merged(snapshot, histories)
    )


def _once_at(snapshot: Snapshot, site_ids: Collection[int]) -> set[int]:
    """Samples that a correction may have moved away from the sites."""
    found = {
        sample_id
        for sample_id, changes in earlier_changes(snapshot).items()
        if any("site_id" in change.before for change in changes)
    }
    query = select(col(SampleDetail.sample_id)).distinct()
    for chunk in in_chunks(site_ids):
        found.update(snapshot.session.scalars(query.where(col(SampleDetail.site_id).in_(chunk))))
    return found


def _descriptions(
    as_it_is: Details, history: SampleHistory | None
) -> Iterator[tuple[Details, bool]]:
    """Each way in which a sample is described, and whether a correction has put that right."""
    if history is None or not (own := history.once_approved()):
        yield as_it_is, False
        return
    yield own, False
    steps = history.steps_of(history.imports("active", "pending"))
    renamed = any(step.source == "correction" and "label" in step.details for step in steps)
    for step in steps:
        if step.source in ("first", "report"):
            same = [name for name in IDENTITY if step.details[name] == own[name]]
            is_moved = "site_id" not in same or "day" not in same
            yield step.details, is_moved or (renamed and "label" not in same)


def _merged(snapshot: Snapshot, sample_ids: Iterable[int]) -> dict[int, list[int]]:
    query = select(col(SampleRow.id), col(SampleRow.merged_into))
    query = query.where(col(SampleRow.merged_into).is_not(None))
    bottles: dict[int, list[int]] = {}
    for chunk in in_chunks(sample_ids):
        for sample_id, kept_id in snapshot.rows(query.where(col(SampleRow.id).in_(chunk))):
            bottles[sample_id] = bottles.setdefault(kept_id, [kept_id])
            bottles[sample_id].append(sample_id)
    return bottles


def match_samples(stored: Stored, arriving: Mapping[Sample, Sequence[Result]]) -> dict[Sample, int]:
    """A sample is known by its site, date and number, and by its kind where those are shared.

    Lab number L-451 with the client's ID T-7 is our sample T-7, whichever of them came first.
    """
    namesakes = Counter(sample[:3] for sample in arriving)
    candidates = {sample: _candidates(stored, sample, found) for sample, found in arriving.items()}
    claims = Counter(n for found in candidates.values() for n in found)
    matched: dict[Sample, int] = {}
    taken_by: dict[int, list[Sample]] = defaultdict(list)

    def is_less_sure(sample: Sample) -> tuple[bool, bool]:
        kinds = [stored.loaded.samples[n].kind for n in candidates[sample]]
        return sample.kind not in kinds, not any(candidates[sample].values())

    for sample in sorted(filter(candidates.get, arriving), key=is_less_sure):
        found = candidates[sample]
        is_alone = namesakes[sample[:3]] == 1 and all(found[n] or claims[n] == 1 for n in found)
        sample_id = _of_its_kind(stored, sample, list(found), is_alone=is_alone)
        if sample_id and all(_is_split(arriving[sample], arriving[s]) for s in taken_by[sample_id]):
            matched[sample] = sample_id
            taken_by[sample_id].append(sample)
    return matched


def _is_split(one: Sequence[Result], other: Sequence[Result]) -> bool:
    """A lab may split a bottle under two numbers, but two that share an analysis are two."""
    return may_be_one_kind(one[0].sample, other[0].sample) and not share_an_analyte(one, other)


def share_an_analyte(one: Iterable[Result], other: Iterable[Result]) -> bool:
    return not {result.analyte for result in one}.isdisjoint(result.analyte for result in other)


def _candidates(stored: Stored, sample: Sample, results: Sequence[Result]) -> dict[int, bool]:
    """The stored samples that it may be, each with whether it has the very same number."""
    where = stored.site_ids[sample.site], sample.date
    by_id = stored.names.get((*where, sample.id), [])
    by_client_id = stored.names.get((*where, sample.client_id), []) if sample.client_id else []
    numbered = [name for name in by_id if name.is_number and not name.was_corrected]
    if standing := [name for name in numbered if name.sample_id in stored.results]:
        return _one_a_bottle(stored, standing, same_number=True)
    linked = _linked(stored, [*by_id, *(name for name in by_client_id if name.is_number)], results)
    if linked:
        return _one_a_bottle(stored, linked, same_number=False)
    return _one_a_bottle(stored, numbered, same_number=True)  # Their results were all withdrawn.


def _linked(
    stored: Stored, names: Sequence[SampleName], results: Sequence[Result]
) -> list[SampleName]:
    """By the names that samples have now, or failing that by those that were corrected."""
    free = [name for name in names if not _is_taken_beside(stored, name.sample_id, results)]
    current = [n for n in free if n.sample_id in stored.results and not n.was_corrected]
    return current or [n for n in free if n.was_corrected and _agrees(stored, n.sample_id, results)]


def _one_a_bottle(
    stored: Stored, names: Sequence[SampleName], *, same_number: bool
) -> dict[int, bool]:
    first_named = {stored.bottle(name.sample_id)[0]: name.sample_id for name in reversed(names)}
    return dict.fromkeys(first_named.values(), same_number)


def _is_taken_beside(stored: Stored, sample_id: int, results: Sequence[Result]) -> bool:
    """A grab for oil may carry the field number of that day's composite, and is another bottle."""
    if may_be_one_kind(stored.loaded.samples[sample_id], results[0].sample):
        return False
    return not share_an_analyte(results, (r for _, r in stored.results.get(sample_id, ())))


def _agrees(stored: Stored, sample_id: int, results: Sequence[Result]) -> bool:
    """A name that was wrong for one bottle can be right for another, so a value must agree too."""
    known = {(r.analyte, r.qualifier, r.value) for _, r in stored.results.get(sample_id, ())}
    return any((r.analyte, r.qualifier, r.value) in known for r in results)


def _of_its_kind(
    stored: Stored, sample: Sample, candidates: Sequence[int], *, is_alone: bool
) -> int | None:
    for kind in (sample.kind, Kind.UNKNOWN):
        for sample_id in candidates:
            if stored.loaded.samples[sample_id].kind == kind and (is_alone or kind == sample.kind):
                return sample_id
    if len(candidates) == 1 and is_alone:
        return candidates[0]
    return next((n for n in candidates if _came_as(stored, n, sample.kind)), None)


def _came_as(stored: Stored, sample_id: int, kind: Kind) -> bool:
    """Whether it first had this kind, or none."""
    if history := stored.histories.get(sample_id):
        return history.steps[0].details.get("kind", Kind.UNKNOWN) in (kind, Kind.UNKNOWN)
    return stored.loaded.samples[sample_id].kind is Kind.UNKNOWN


def one_name_each(samples: Collection[Sample]) -> dict[Sample, Sample]:
    """For samples that arrive together and are one bottle, the one sample that stands for them."""
    numbered: dict[tuple[str, str, date], list[Sample]] = defaultdict(list)
    for sample in samples:
        if sample.client_id and sample.client_id != sample.id:
            numbered[sample.site, sample.client_id, sample.date].append(sample)
    bottles: dict[tuple[object, ...], list[Sample]] = defaultdict(list)
    for sample in samples:
        labs = {s[:4] for s in numbered.get(sample[:3], ()) if may_be_one_kind(s, sample)}
        bottles[labs.pop() if len(labs) == 1 else sample[:4]].append(sample)
    return {
        sample: _fullest(sorted(same, key=lambda each: each[:4] != name))
        for name, same in bottles.items()
        if len(same) > 1
        for sample in same
    }


def may_be_one_kind(one: Sample, other: Sample) -> bool:
    return one.kind == other.kind or Kind.UNKNOWN in (one.kind, other.kind)


def _fullest(samples: Sequence[Sample]) -> Sample:
    """The first, with its blanks filled in from the others."""
    fullest = Sample._make(
        next((value for value in values if value not in (None, "", Kind.UNKNOWN)), values[0])
        for values in zip(*samples, strict=True)
    )
    client_ids = (sample.client_id for sample in samples if sample.client_id)
    return fullest.with_client_id(next(client_ids, ""))

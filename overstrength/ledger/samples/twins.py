"""Samples that are probably one bottle stored twice, until someone merges them or says not."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from itertools import combinations, pairwise
from typing import Any

from sqlalchemy import func, select
from sqlmodel import col

from lab import Kind, Result, Sample
from lab.common.periods import Period
from overstrength.ledger.imports.matching import may_be_one_kind, share_an_analyte
from overstrength.ledger.results.loading import UTILITYS_OWN, load
from overstrength.store.tables import Import, ResultRow, SamplePair, SampleRow
from overstrength.store.work import Snapshot, in_chunks

_MISDATED_BY = timedelta(days=3)
_CLOCKS_DIFFER_BY = timedelta(hours=1)


@dataclass(frozen=True)
class Bottle:
    """A stored sample, with those of its results that count."""

    id: int
    sample: Sample
    results: tuple[Result, ...]
    first_import_id: int


@dataclass(frozen=True)
class Twins:
    site_id: int
    first: Bottle
    second: Bottle

    @property
    def day(self) -> date:
        return max(self.first.sample.date, self.second.sample.date)

    def __str__(self) -> str:
        one, other = self.first.sample, self.second.sample
        when = f"on {one.date}" if one.date == other.date else f"on {one.date} and {other.date}"
        return (
            f"Samples {one.id} and {other.id} at {one.site} {when} may be one bottle, counted "
            f"twice. If so, `overstrength sample merge {self.second.id} --into {self.first.id} "
            f"--reason ...`; if not, `overstrength sample distinct {self.first.id} "
            f"{self.second.id} --reason ...`. The page Imports and approvals does either."
        )


def unsettled_twins(snapshot: Snapshot, site_ids: Iterable[int], days: Period) -> list[Twins]:
    """The probable twins at some sites on some days. Only their results are loaded."""
    twins = []
    for chunk in in_chunks(site_ids):
        if not (pairs := _close_pairs(snapshot, chunk, days)):
            continue
        distinct = _marked_distinct(snapshot)
        found = bottles(snapshot, {n for _, one, other in pairs for n in (one, other)})
        for site_id, one, other in sorted(pairs):
            if one in found and other in found and frozenset((one, other)) not in distinct:
                first, second = found[one], found[other]
                together = first.first_import_id == second.first_import_id
                if probably_one_bottle(first.results, second.results, came_together=together):
                    twins.append(Twins(site_id, first, second))
    return twins


def may_hold_twins(samples: Collection[Sample]) -> bool:
    """Whether any of one site's samples are near enough in time for it."""
    days = sorted(sample.date for sample in samples)
    return any(later - earlier <= _MISDATED_BY for earlier, later in pairwise(days))


def probably_one_bottle(
    one: Sequence[Result], other: Sequence[Result], *, came_together: bool = False
) -> bool:
    """Whether the results of two samples, from one site and near in time, would count twice.

    Two composites of one day, each with BOD, probably are. Grabs are often taken several times a
    day, so they must also come from two imports and agree on a value. A grab and a composite are
    not, nor are samples of 09:00 and 14:00, nor those that one report puts on different days.
    """
    first, second = one[0].sample, other[0].sample
    if not (may_be_one_kind(first, second) and share_an_analyte(one, other)):
        return False
    if first.date != second.date:
        return not came_together
    if _apart(first.start, second.start) or _apart(first.end, second.end):
        return False
    if Kind.GRAB in (first.kind, second.kind):
        return not came_together and not _detected(one).isdisjoint(_detected(other))
    return True


def _apart(one: datetime | None, other: datetime | None) -> bool:
    """Midnight stands for no time of day."""
    if one is None or other is None:
        return False
    if time.min in (one.time(), other.time()):
        return one.date() != other.date()
    return abs(one - other) > _CLOCKS_DIFFER_BY


def _detected(results: Sequence[Result]) -> set[tuple[object, ...]]:
    return {(result.analyte, result.value) for result in results if not result.qualifier}


def bottles(snapshot: Snapshot, sample_ids: Collection[int]) -> dict[int, Bottle]:
    """Those of some samples that have results that count, with all that were merged into them."""
    found = {}
    merged = select(col(SamplePair.sample_id)).union(select(col(SamplePair.kept_id)))
    kept = select(col(SampleRow.id), col(SampleRow.merged_into))
    kept = kept.where(col(SampleRow.id).in_(merged), col(SampleRow.merged_into).is_not(None))
    kept_ids: dict[int, int] = dict(map(tuple, snapshot.rows(kept)))
    entered = select(col(ResultRow.sample_id), func.min(ResultRow.batch_id))
    for chunk in in_chunks(sample_ids):
        members = [*chunk, *(n for n, kept_id in kept_ids.items() if kept_id in chunk)]
        loaded = load(snapshot, col(SampleRow.id).in_(members))
        counting: dict[int, list[Result]] = defaultdict(list)
        for sample_id, result in zip(loaded.entered_under, loaded.results, strict=True):
            if not result.withheld:
                counting[kept_ids.get(sample_id, sample_id)].append(result)
        theirs = entered.where(col(ResultRow.sample_id).in_(chunk))
        for n, import_id in snapshot.rows(theirs.group_by(col(ResultRow.sample_id))):
            if n in counting:
                found[n] = Bottle(n, loaded.samples[n], tuple(counting[n]), import_id)
    return found


def _close_pairs(
    snapshot: Snapshot, site_ids: list[int], days: Period
) -> set[tuple[int, int, int]]:
    """The site and the numbers of samples that share a day, or else a name that is theirs alone."""
    columns = (SampleRow.id, SampleRow.site_id, SampleRow.day, SampleRow.label, SampleRow.client_id)
    query = select(*map(col, columns)).where(
        col(SampleRow.site_id).in_(site_ids),
        col(SampleRow.day).between(days.start, days.end),
        col(SampleRow.merged_into).is_(None),
        UTILITYS_OWN,
    )
    by_day: dict[tuple[int, date], list[int]] = defaultdict(list)
    by_name: dict[tuple[int, str], list[tuple[int, date]]] = defaultdict(list)
    for sample_id, site_id, day, label, client_id in snapshot.rows(query):
        by_day[site_id, day].append(sample_id)
        by_name[site_id, label].append((sample_id, day))
        if client_id and client_id != label:
            by_name[site_id, client_id].append((sample_id, day))
    pairs = {
        (site_id, one, other)
        for (site_id, _), sample_ids in by_day.items()
        if len(sample_ids) > 1
        for one, other in combinations(sorted(sample_ids), 2)
    }
    return pairs | set(_misdated(by_name))


def _misdated(
    by_name: dict[tuple[int, str], list[tuple[int, date]]],
) -> Iterator[tuple[int, int, int]]:
    """A name that is used every week, such as "Effluent", says nothing."""
    for (site_id, _), named in by_name.items():
        if len(named) == 2:
            (one, day), (other, other_day) = sorted(named)
            if abs(day - other_day) <= _MISDATED_BY:
                yield site_id, one, other


def _marked_distinct(snapshot: Snapshot) -> set[frozenset[int]]:
    """A mark follows a sample into the one that it is merged into."""
    marks: Any = select(SamplePair).join(Import)
    marks = marks.where(col(Import.kind) == "distinct", col(Import.state) == "active")
    pairs = [(row.sample_id, row.kept_id) for row in snapshot.rows(marks)]
    query = select(col(SampleRow.id), func.coalesce(SampleRow.merged_into, SampleRow.id))
    kept: dict[int, int] = {}
    for chunk in in_chunks({n for pair in pairs for n in pair}):
        kept.update(map(tuple, snapshot.rows(query.where(col(SampleRow.id).in_(chunk)))))
    return {frozenset((kept[one], kept[other])) for one, other in pairs}

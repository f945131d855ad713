"""Samples that are probably one bottle stored twice, until someone merges them or says not."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from itertools import combinations, pairwise
from typing import Any

from sqlalchemy import func, select
from sqlalchemy.orm import aliased
from sqlmodel import col

from lab import Kind, Result, Sample
from lab.common.advice import command
from lab.common.periods import Period
from overstrength.ledger.imports.matching import may_be_one_kind, share_an_analyte
from overstrength.ledger.results.loading import UTILITYS_OWN, load
from overstrength.store.tables import Import, ResultRow, SamplePair, SampleRow, SuspectedPair
from overstrength.store.work import Snapshot, in_chunks

SEE_THE_TWINS = command("sample twins", page="Imports and approvals, Possible twins")
_MISDATED_BY = timedelta(days=3)
_LINKED_WITHIN = timedelta(days=31)
"""A lab that names our bottle may still give the day on which it received or analysed it."""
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
        """The later one is kept where it may be a revision: a reissue, or other values."""
        kept, other = self.first, self.second
        if kept.sample.id == other.sample.id or _disagree(kept.results, other.results):
            kept, other = other, kept
        return (
            f"Samples {_named(self.first.sample)} and {_named(self.second.sample)} may be one "
            f"bottle, counted twice. If so, `overstrength sample merge {other.id} --into {kept.id} "
            f"--reason ...` keeps the {'first' if kept is self.first else 'second'} where they "
            f"differ; if not, `overstrength sample distinct {self.first.id} {self.second.id} "
            "--reason ...`. The page Imports and approvals does either."
        )


def _named(sample: Sample) -> str:
    return f"{sample.id} ({sample.site}, {sample.date})"


def unsettled_twins(snapshot: Snapshot, site_ids: Iterable[int], days: Period) -> list[Twins]:
    """The probable twins at some sites on some days. Only their results are loaded."""
    twins: dict[tuple[int, int], Twins] = {}
    suspected = suspected_pairs(snapshot, days)
    for chunk in in_chunks(site_ids):
        pairs = _close_pairs(snapshot, chunk, days)
        pairs.update(pair for pair in suspected if pair[0] in chunk)
        if not pairs:
            continue
        distinct = _marked_distinct(snapshot)
        found = bottles(snapshot, {n for _, one, other in pairs for n in (one, other)})
        for site_id, one, other in sorted(pairs):
            if one in found and other in found and frozenset((one, other)) not in distinct:
                first, second = found[one], found[other]
                together = first.first_import_id == second.first_import_id
                if probably_one_bottle(first.results, second.results, came_together=together):
                    twins[one, other] = Twins(site_id, first, second)
    return list(twins.values())


def suspected_pairs(snapshot: Snapshot, days: Period) -> set[tuple[int, int, int]]:
    """Unmerged pairs that were noted at two sites: a site and their numbers, once for each site."""
    one, other = aliased(SampleRow), aliased(SampleRow)
    query = (
        select(col(one.site_id), col(other.site_id), col(other.id), col(one.id))
        .select_from(SuspectedPair)
        .join(one, col(one.id) == SuspectedPair.sample_id)
        .join(other, col(other.id) == SuspectedPair.other_id)
        .where(col(one.day).between(days.start, days.end))
        .where(col(one.merged_into).is_(None), col(other.merged_into).is_(None))
    )
    rows = snapshot.plain_rows(query)
    return {(site_id, earlier, later) for *sites, earlier, later in rows for site_id in sites}


def at_other_sites(
    snapshot: Snapshot, new: Mapping[Sample, Sequence[Result]]
) -> Iterator[tuple[Sample, Bottle]]:
    """New samples that may be stored ones, reported again under another site.

    L-901 of June 23 at MH-2 may be L-901 of June 23 at MH-1, if no third sample has that name.
    """
    arriving: dict[tuple[date, str], list[Sample]] = defaultdict(list)
    for sample in new:
        for name in {sample.id, sample.client_id} - {""}:
            arriving[sample.date, name].append(sample)
    stored = _named_on(snapshot, {sample.date for sample in new})
    pairs = {
        (arriving[key][0], min(stored[key]))
        for key in arriving.keys() & stored.keys()
        if len(arriving[key]) == len(stored[key]) == 1
    }
    found = bottles(snapshot, {sample_id for _, sample_id in pairs})
    for sample, sample_id in pairs:
        bottle = found.get(sample_id)
        if bottle is None or bottle.sample.site == sample.site:
            continue
        if probably_one_bottle(bottle.results, new[sample]):
            yield sample, bottle


def _named_on(snapshot: Snapshot, days: Collection[date]) -> dict[tuple[date, str], set[int]]:
    columns = (SampleRow.id, SampleRow.day, SampleRow.label, SampleRow.client_id)
    query = select(*map(col, columns)).where(col(SampleRow.merged_into).is_(None), UTILITYS_OWN)
    named: dict[tuple[date, str], set[int]] = defaultdict(set)
    for sample_id, day, *names in snapshot.rows(query.where(col(SampleRow.day).in_(days))):
        for name in filter(None, names):
            named[day, name].add(sample_id)
    return named


def may_hold_twins(samples: Collection[Sample]) -> bool:
    """Whether any of one site's samples are linked, or near enough in time for it."""
    if any(sample.client_id for sample in samples):
        return True
    days = sorted(sample.date for sample in samples)
    return any(later - earlier <= _MISDATED_BY for earlier, later in pairwise(days))


def probably_one_bottle(
    one: Sequence[Result], other: Sequence[Result], *, came_together: bool = False
) -> bool:
    """Whether the results of two samples, near in time, would count twice.

    Two composites of one day, each with BOD, probably are. Grabs are often taken several times a
    day, so they must also come from two imports and agree on a value. A grab and a composite are
    not, nor are samples of 09:00 and 14:00, nor those that one report puts on different days.
    A report that names our bottle under another site or day probably is, whatever it measured.
    """
    first, second = one[0].sample, other[0].sample
    if not may_be_one_kind(first, second):
        return False
    if are_linked(first, second) and (first.site, first.date) != (second.site, second.date):
        return not came_together
    if not share_an_analyte(one, other):
        return False
    if first.site != second.site:
        return not _disagree(one, other)
    if first.date != second.date:
        return not came_together
    if _apart(first.start, second.start) or _apart(first.end, second.end):
        return False
    if Kind.GRAB in (first.kind, second.kind):
        return not came_together and not _detected(one).isdisjoint(_detected(other))
    return True


def are_linked(one: Sample, other: Sample) -> bool:
    """One gives the other's number as its client ID, or they have both of their names in common."""
    same_names = bool(one.client_id) and (one.id, one.client_id) == (other.id, other.client_id)
    return same_names or one.client_id == other.id or other.client_id == one.id


def _disagree(one: Sequence[Result], other: Sequence[Result]) -> bool:
    """On any analyte that both have."""
    shared = {result.analyte for result in one} & {result.analyte for result in other}
    values = [{(r.analyte, r.value) for r in each if r.analyte in shared} for each in (one, other)]
    return values[0] != values[1]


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
    by_name: dict[tuple[int, str], list[tuple[int, date, bool]]] = defaultdict(list)
    for sample_id, site_id, day, label, client_id in snapshot.rows(query):
        by_day[site_id, day].append(sample_id)
        by_name[site_id, label].append((sample_id, day, False))
        if client_id and client_id != label:
            by_name[site_id, client_id].append((sample_id, day, True))
    pairs = {
        (site_id, one, other)
        for (site_id, _), sample_ids in by_day.items()
        if len(sample_ids) > 1
        for one, other in combinations(sorted(sample_ids), 2)
    }
    return pairs | set(_misdated(by_name))


def _misdated(
    by_name: dict[tuple[int, str], list[tuple[int, date, bool]]],
) -> Iterator[tuple[int, int, int]]:
    """A name that is used every week, such as "Effluent", says nothing."""
    for (site_id, _), named in by_name.items():
        if len(named) == 2:
            (one, day, is_client_id), (other, other_day, other_is_client_id) = sorted(named)
            is_link = is_client_id != other_is_client_id
            if abs(day - other_day) <= (_LINKED_WITHIN if is_link else _MISDATED_BY):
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

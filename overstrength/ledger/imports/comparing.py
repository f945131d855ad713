"""Setting newly arrived results beside those already stored."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from operator import attrgetter

from sqlalchemy import select
from sqlmodel import col

from lab import Problem, Result, Sample, analyte_name
from lab.common.advice import command
from lab.recognition import key_for
from lab.records import said_alike
from overstrength.ledger.imports.matching import Stored, match_samples
from overstrength.ledger.planned_samples.matching import PlanMatching
from overstrength.ledger.results.loading import PENDING
from overstrength.ledger.samples.details import (
    BLANK,
    REVISABLE,
    WORDS,
    Details,
    details_of,
    differing,
    given,
)
from overstrength.ledger.samples.histories import histories_of
from overstrength.ledger.samples.twins import SEE_THE_TWINS, probably_one_bottle
from overstrength.store.tables import Import
from overstrength.store.work import Snapshot

Versions = Sequence[tuple[int, Result]]
"""The stored results of one analysis, with their numbers."""


@dataclass(frozen=True)
class Revision:
    """Something in a lab's report that differs from what is stored for the same sample."""

    sample: Sample
    what: str
    before: str
    after: str
    place: str

    def __str__(self) -> str:
        sample = f"sample {self.sample.id} at {self.sample.site} on {self.sample.date}"
        return f"{self.what} of {sample} is stored as {self.before}, and is {self.after} here"


@dataclass
class ImportPlan:
    """What entering some results would do."""

    site_ids: dict[str, int]
    unknown_sites: dict[str, Result]
    """Each with the first result that names it."""
    stored: Stored
    samples: list[Sample]
    disagreements: list[Problem]
    unchanged: int
    may_go_back: bool
    """A value that a later report superseded is taken as a revision, and not as an old row."""
    planned: PlanMatching
    to_add: list[Result] = field(default_factory=list)
    first_heard_of: int = 0
    """How many of those are of an analysis that is not stored at all."""
    matched: dict[Sample, int] = field(default_factory=dict)
    """Arriving samples that are stored already."""
    reports: list[tuple[int, Details]] = field(default_factory=list)
    """What is said of stored samples, where it may be more than what they came with."""
    amended: dict[int, Details] = field(default_factory=dict)
    """The details that this changes or fills in."""
    repeated: list[int] = field(default_factory=list)
    repeats: list[Result] = field(default_factory=list)
    """The same results, as they arrived this time."""
    remarks: list[tuple[int, str]] = field(default_factory=list)
    """What is said this time of results that are repeated."""
    replaced: list[int] = field(default_factory=list)
    elsewhere: list[tuple[Sample, int]] = field(default_factory=list)
    """New samples, each with a stored one at another site that may be the same bottle."""
    revisions: list[Revision] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def stored_by(self, record: Import) -> Iterator[tuple[int, Result]]:
        """Each result that arrived, after its number, once this import has been made."""
        yield from enumerate(self.to_add, start=record.first_result_id)
        yield from zip(self.repeated, self.repeats, strict=True)

    def history(self) -> dict[tuple[str, str], list[Decimal]]:
        """The sites' earlier detected values, for the quality flags."""
        values: dict[tuple[str, str], list[Decimal]] = defaultdict(list)
        for result in self.stored.loaded.results:
            if result.value and not (result.qualifier or result.withheld):
                values[result.sample.site, result.analyte].append(result.value)
        return values


class _Reports:
    """Which import or entry each result came in."""

    def __init__(self, snapshot: Snapshot) -> None:
        query = select(col(Import.first_result_id), col(Import.kind)).where(col(Import.results) > 0)
        rows = snapshot.plain_rows(query.order_by(col(Import.id)))
        self._starts = [first for first, _ in rows]
        self._corrections = {first for first, kind in rows if kind == "correction"}

    def latest(self, versions: Versions) -> Versions:
        """The lab's last word on an analysis, whatever was done to it here."""
        return next(reversed(self.each(versions)), ())

    def each(self, versions: Versions) -> list[Versions]:
        """What each report said of an analysis, oldest first."""
        reports: dict[int, list[tuple[int, Result]]] = defaultdict(list)
        for version in versions:
            if version[0] not in self._corrections:
                reports[bisect_right(self._starts, version[0])].append(version)
        return [reports[n] for n in sorted(reports)]


def set_beside_stored(snapshot: Snapshot, plan: ImportPlan, results: Sequence[Result]) -> None:
    stored = plan.stored
    arriving: dict[Sample, list[Result]] = defaultdict(list)
    for result in results:
        arriving[result.sample].append(result)
    plan.matched = match_samples(stored, arriving)
    described_anew = {
        sample: n
        for sample, n in plan.matched.items()
        if n in stored.histories or not said_alike(sample, stored.loaded.samples[n])
    }
    lacking = set(described_anew.values()) - stored.histories.keys()
    stored.histories.update(histories_of(snapshot, lacking))
    for sample, sample_id in described_anew.items():
        _compare_details(plan, sample_id, arriving[sample][0])
    analyses: dict[tuple[int, str], list[Result]] = defaultdict(list)
    for result in results:
        if result.sample in plan.matched:
            analyses[plan.matched[result.sample], result.analyte].append(result)
        else:
            plan.to_add.append(result)
    plan.first_heard_of = len(plan.to_add)
    plan.may_go_back |= not plan.to_add  # With no new sample, it is no running sheet.
    reports = _Reports(snapshot)
    for (sample_id, _), repeats in analyses.items():
        _compare_values(plan, reports, sample_id, repeats)
    new = [found for sample, found in arriving.items() if sample not in plan.matched]
    plan.warnings += _lookalikes(stored, new)


def _compare_details(plan: ImportPlan, sample_id: int, first: Result) -> None:
    stored, sample = plan.stored, first.sample
    history = stored.histories[sample_id]
    said = given(details_of(sample, plan.site_ids[sample.site]))
    plan.reports.append((sample_id, said))
    own = history.once_approved()
    after = history.with_report(said).once_approved()
    assert after is not None
    if own is None:  # Its old details went with its withdrawn results.
        plan.amended[sample_id] = after
        return
    before = own
    if sample_id in stored.merged:
        before = details_of(stored.loaded.samples[sample_id], own["site_id"])
    changes = differing(before, differing(own, after))
    if changes:
        plan.amended[sample_id] = plan.amended.get(sample_id, {}) | changes
    advice = "correct the sample" + command(f"sample correct {sample_id}")
    for name in ("day", *REVISABLE):
        if name not in said or before[name] in (said[name], BLANK.get(name)):
            continue
        what = f"the {WORDS[name]}"
        revision = Revision(sample, what, str(before[name]), str(said[name]), first.place)
        if name in changes:
            plan.revisions.append(revision)
        else:
            plan.warnings.append(_passed_over(revision, advice))
    if (site := stored.loaded.samples[sample_id].site) != sample.site:
        revision = Revision(sample, "the site", site, sample.site, first.place)
        plan.warnings.append(_passed_over(revision, advice))


def _compare_values(
    plan: ImportPlan, reports: _Reports, sample_id: int, repeats: list[Result]
) -> None:
    """One analyte of a stored sample. What was reported before is no news."""
    stored, first = plan.stored, repeats[0]
    own = _of_analyte(stored.results.get(sample_id, ()), first.analyte)
    of_bottle = _of_analyte(stored.results_of_bottle(sample_id), first.analyte)
    repeated = _reported_before(plan, reports.each(own), repeats)
    if repeated:
        plan.unchanged += len(repeats)
        plan.repeated += (result_id for result_id, _ in repeated)
        plan.repeats += repeats
        if any(result.remarks for result in repeats):
            plan.remarks += _remarks_on(repeated, repeats)
        oldest = min(result_id for result_id, _ in repeated)
        plan.replaced += (result_id for result_id, _ in own if result_id < oldest)
    else:
        plan.to_add += repeats
        plan.replaced += (result_id for result_id, _ in own)
    if not of_bottle:
        plan.first_heard_of += len(repeats)
    elif not _same(repeats, current := _current(reports, of_bottle)):
        _note_difference(plan, repeats, current, is_news=not repeated)


def _remarks_on(stored: Versions, repeats: Sequence[Result]) -> Iterator[tuple[int, str]]:
    for result_id, known in stored:
        same = (result for result in repeats if _value(result) == _value(known))
        yield from ((result_id, result.remarks) for result in same if result.remarks)


def _of_analyte(results: Iterable[tuple[int, Result]], analyte: str) -> Versions:
    """With those that were kept under the lab's name for it, for want of a unit."""
    return [
        (n, result)
        for n, result in results
        if result.analyte == analyte or (not result.unit and key_for(result.analyte) == analyte)
    ]


def _reported_before(
    plan: ImportPlan, reported: Sequence[Versions], repeats: Sequence[Result]
) -> Versions:
    """A running sheet still holds the 1400 that the lab has since revised to 1800."""
    for versions in reversed(reported[-1:] if plan.may_go_back else reported):
        if _same(repeats, versions):
            return versions
    return ()


def _note_difference(
    plan: ImportPlan, repeats: Sequence[Result], current: Versions, *, is_news: bool
) -> None:
    first = repeats[0]
    before = listed([result for _, result in current]) if current else "voided"
    what = analyte_name(first.analyte)
    revision = Revision(first.sample, what, before, listed(repeats), first.place)
    if is_news:
        plan.revisions.append(revision)
    elif current:
        advice = "correct the result" + command(f"result correct {current[0][0]}")
        plan.warnings.append(_passed_over(revision, advice))
    else:
        plan.warnings.append(_passed_over(revision, "withdraw the void"))


def _current(reports: _Reports, versions: Versions) -> Versions:
    """Those that count, or that will once a later report is approved."""
    awaited = reports.latest([each for each in versions if each[1].withheld == PENDING])
    return awaited or [each for each in versions if not each[1].withheld]


def _passed_over(revision: Revision, advice: str) -> str:
    cause = (
        f"{revision}. That was reported before and then changed, so what is stored stands; "
        "if the report is right, "
    )
    return str(Problem(revision.place, cause + advice))


def _lookalikes(stored: Stored, new: Iterable[Sequence[Result]]) -> Iterator[str]:
    """New samples that may be stored ones, under another number or another date."""
    by_day: dict[tuple[object, ...], list[int]] = defaultdict(list)
    by_name: dict[tuple[str, str], set[int]] = defaultdict(set)
    for sample_id, sample in stored.loaded.samples.items():
        if sample_id in stored.results and stored.bottle(sample_id)[0] == sample_id:
            by_day[sample.site, sample.date].append(sample_id)
            for name in filter(None, (sample.id, sample.client_id)):
                by_name[sample.site, name].add(sample_id)
    for results in new:
        sample, where = results[0].sample, f"{results[0].place}: ".removeprefix(": ")
        for sample_id in by_day.get((sample.site, sample.date), ()):
            counting = [r for _, r in stored.results_of_bottle(sample_id) if not r.withheld]
            if counting and probably_one_bottle(counting, results):
                yield (
                    f"{where}sample {sample.id} has the same site and date as stored sample "
                    f"{counting[0].sample.id}; if it is the same bottle, it counts twice until "
                    "they are merged" + SEE_THE_TWINS
                )
        namesakes = by_name.get((sample.site, sample.id)) or by_name.get(
            (sample.site, sample.client_id), set()
        )
        if (
            len(namesakes) == 1
            and (day := stored.loaded.samples[min(namesakes)].date) != sample.date
        ):
            yield (
                f"{where}sample {sample.id} at {sample.site} is also stored under {day}; if it is "
                "the same bottle, correct that one's date before importing this, or merge the "
                "two afterwards"
            )


def listed(results: Sequence[Result]) -> str:
    """The values of one analysis, as in `700, 710 mg/L`."""
    return f"{', '.join(result.shown for result in results)} {results[0].unit}".strip()


def _same(results: Sequence[Result], versions: Versions) -> bool:
    if len(results) == len(versions) == 1:  # Speed: saves 1.9 s in 200,000 repeated results.
        return _value(results[0]) == _value(versions[0][1])
    return values_of(results) == values_of(result for _, result in versions)


_value = attrgetter("qualifier", "value", "unit")


def values_of(results: Iterable[Result]) -> Counter[object]:
    return Counter(map(_value, results))

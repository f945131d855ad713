"""How many of some arriving results will count, for whom, and why the rest will not."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import compress, groupby, islice
from operator import attrgetter
from typing import NamedTuple

from sqlalchemy import func, select
from sqlmodel import col

from lab import ANALYTES, Result, Sample, analyte_name
from overstrength.ledger.accounts.lookup import site_named
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.ledger.imports.comparing import ImportPlan
from overstrength.ledger.results.loading import PENDING
from overstrength.ledger.results.reach import Reach, Unusable, reaches_on
from overstrength.ledger.samples.details import REVISABLE, with_details
from overstrength.store.tables import AccountRow, Review, SampleChoice, SampleRow
from overstrength.store.work import Snapshot, in_chunks

_tariff, _account_id, _analyte = map(attrgetter, ("tariff", "account_id", "analyte"))


class AccountTally(NamedTuple):
    """How many results count for one account."""

    code: str
    name: str
    results: int


@dataclass(frozen=True)
class Unbilled:
    """Results that no bill will take, for one reason."""

    why: str
    checked: bool
    """They are checked against limits all the same."""
    unusable: Unusable | None
    results: int
    example: Result

    def __str__(self) -> str:
        noun = "result" if self.results == 1 else "results"
        fate = "will not count in bills, only against limits" if self.checked else "will not count"
        named = f"{analyte_name(self.example.analyte)} of sample {self.example.sample.id}"
        where = ", ".join(filter(None, (named, self.example.place)))
        return f"{self.results:,} {noun} {fate}: {self.why} (such as {where})"


@dataclass(frozen=True)
class Tally:
    """Of the results that are new, or whose sample's details change."""

    billed: int = 0
    """These can enter a bill."""
    shares: tuple[AccountTally, ...] = ()
    unbilled: tuple[Unbilled, ...] = ()

    @property
    def counting(self) -> int:
        """In a bill, or against a limit."""
        return self.billed + sum(each.results for each in self.unbilled if each.checked)

    @property
    def not_counting(self) -> int:
        return sum(each.results for each in self.unbilled if not each.checked)

    @property
    def of_unknown_kind(self) -> int:
        """Those that a bill might take, if only their kind were known."""
        return sum(each.results for each in self.unbilled if each.unusable is Unusable.UNKNOWN_KIND)


def tally_of(snapshot: Snapshot, plan: ImportPlan) -> Tally:
    results, excluded = _as_they_will_stand(snapshot, plan)
    if not (results or excluded):
        return Tally()
    moved_to = {sample.site for sample in plan.stored.loaded.samples.values()}
    moved_to -= plan.site_ids.keys()
    site_ids = plan.site_ids | {name: site_named(snapshot, name).id for name in moved_to}
    timeline = Timeline.of_sites(snapshot, site_ids.values())
    counts, doubtful = _plainly_billed(snapshot, timeline, results)
    doubtful += (result for result, _ in excluded)
    reasons = [""] * (len(doubtful) - len(excluded)) + [why for _, why in excluded]
    examples: dict[Reach, Result] = {}
    for result, found, why in zip(
        doubtful, reaches_on(snapshot, timeline, doubtful), reasons, strict=True
    ):
        reach = left_out(found, why) if why else found
        counts[reach] += 1
        examples.setdefault(reach, result)
    return Tally(
        billed=sum(count for reach, count in counts.items() if reach.billed),
        shares=tuple(_shares(snapshot, counts)),
        unbilled=_unbilled(counts, examples),
    )


def _plainly_billed(
    snapshot: Snapshot, timeline: Timeline, results: Sequence[Result]
) -> tuple[Counter[Reach], list[Result]]:
    """Count the results that a bill takes whatever their value and site, and give the others.

    Speed: one sample answers for all that a tariff cannot tell apart, so 200,000 results are
    tallied in 0.6 s instead of 1.8 s.
    """
    site_ids = {name: site_id for site_id, name in timeline.site_names.items()}
    alike: dict[object, list[tuple[tuple[int, ...], list[Result]]]] = defaultdict(list)
    for sample, group in groupby(results, attrgetter("sample")):
        analyses = list(group)
        holders = timeline.holders(site_ids[sample.site], sample.date)
        length = sample.start and sample.end and sample.end - sample.start
        tariffs, analytes = tuple(map(_tariff, holders)), tuple(map(_analyte, analyses))
        case = (tariffs, sample.date, sample.kind, length, bool(sample.flow), analytes)
        alike[case].append((tuple(map(_account_id, holders)), analyses))
    examples = [samples[0][1] for samples in alike.values()]
    valueless = [Result(r.sample, r.analyte, None) for example in examples for r in example]
    answers = iter(reaches_on(snapshot, timeline, valueless))
    billed, doubtful = Counter[tuple[int, ...]](), list[Result]()
    for example, samples in zip(examples, alike.values(), strict=True):
        # Where there is a check, it may be a site's own permit that brings the charge.
        # An own analyte is billed only if its unit can be converted.
        is_open = [
            reach.checked or not reach.billed or result.analyte not in ANALYTES
            for result, reach in zip(example, islice(answers, len(example)), strict=True)
        ]
        settled = is_open.count(False)
        for account_ids, analyses in samples:
            billed[account_ids] += settled
            doubtful += compress(analyses, is_open)
    return Counter({Reach(ids, billed=True): n for ids, n in billed.items() if n}), doubtful


def left_out(reach: Reach, why: str) -> Reach:
    """A review decides about bills alone, so the result is still checked."""
    return reach._replace(billed=False, why_not=why, unusable=None)


def decided_by_reviews(snapshot: Snapshot, sample_ids: Collection[int]) -> dict[int, str]:
    """Why a review excluded a sample, or nothing where it admitted it. Merged ones go together."""
    kept_id = func.coalesce(SampleRow.merged_into, SampleRow.id)
    query = (
        select(SampleChoice, kept_id.label("kept_id"))
        .join(SampleRow, col(SampleRow.id) == SampleChoice.sample_id)
        .join(Review, col(Review.id) == SampleChoice.review_id)
        .where(col(Review.state) == "recalculated")
    )
    decided = {}
    choices = snapshot.rows(query.order_by(col(SampleChoice.id))) if sample_ids else ()
    for choice in sorted(choices, key=lambda choice: choice.sample_id == choice.kept_id):
        excluded = f"excluded by review {choice.review_id}: {choice.reason}"
        decided[choice.kept_id] = "" if choice.counts else excluded
    return {sample_id: why for sample_id, why in decided.items() if sample_id in sample_ids}


def _as_they_will_stand(
    snapshot: Snapshot, plan: ImportPlan
) -> tuple[list[Result], list[tuple[Result, str]]]:
    """The results with their samples' details to be. Those that a review excluded come apart."""
    if not plan.matched:
        return plan.to_add, []
    stored = plan.stored
    entries = [(plan.matched.get(result.sample), result) for result in plan.to_add]
    replaced = set(plan.replaced)
    for sample_id, changes in plan.amended.items():
        if not changes.keys().isdisjoint(REVISABLE):
            entries += (
                (sample_id, result._replace(withheld=""))
                for result_id, result in stored.results_of_bottle(sample_id)
                if result.withheld in ("", PENDING) and result_id not in replaced
            )
    samples: dict[int, Sample] = {
        n: with_details(stored.loaded.samples[n], plan.amended.get(n, {}))
        for n in {n for n, _ in entries if n}
    }
    decided = decided_by_reviews(snapshot, {stored.bottle(n)[0] for n in samples})
    results, excluded = [], []
    for n, entered in entries:
        result = entered._replace(sample=samples[n]) if n else entered
        if why := n and decided.get(stored.bottle(n)[0]):
            excluded.append((result, why))
        else:
            results.append(result)
    return results, excluded


def _unbilled(counts: Counter[Reach], examples: Mapping[Reach, Result]) -> tuple[Unbilled, ...]:
    """By reason, whoever's they are, the most numerous first."""
    totals: Counter[Reach] = Counter()
    shown: dict[Reach, Result] = {}
    for reach, count in counts.items():
        if not reach.billed:
            anyones = reach._replace(account_ids=())
            totals[anyones] += count
            shown.setdefault(anyones, examples[reach])
    return tuple(
        Unbilled(str(reach.why_not), reach.checked, reach.unusable, count, shown[reach])
        for reach, count in totals.most_common()
    )


def _shares(snapshot: Snapshot, counts: Counter[Reach]) -> Iterator[AccountTally]:
    by_account: Counter[int] = Counter()
    for reach, count in counts.items():
        for account_id in reach.account_ids if reach.counts else ():
            by_account[account_id] += count
    query = select(col(AccountRow.id), col(AccountRow.code), col(AccountRow.name)).order_by(
        col(AccountRow.id)
    )
    for chunk in in_chunks(by_account):
        for account_id, code, name in snapshot.rows(query.where(col(AccountRow.id).in_(chunk))):
            yield AccountTally(code, name, by_account[account_id])

"""What each site needs sampled, so that those who hold it can be billed on a mean."""

import json
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date
from typing import Any

from sqlmodel import col

from lab import Result
from lab.common.periods import DAY
from overstrength.ledger.accounts.timeline import Stay, Timeline
from overstrength.ledger.days import ALWAYS, includes
from overstrength.ledger.duties.analytes import kind_for_a_mean, tariffs_at
from overstrength.ledger.rules import tariff_named
from overstrength.store.tables import NextDue
from overstrength.store.work import Snapshot, Work, in_chunks
from surcharge import Sewer, Tariff
from surcharge.needs import SamplingNeed, sampling_needs

ResultsBySite = Mapping[str, Sequence[Result]]


def needs_at(
    snapshot: Snapshot, site_ids: Collection[int], results: ResultsBySite
) -> dict[int, list[SamplingNeed]]:
    """For each analyte at each site, the most urgent need of any present or coming holder."""
    return _needs(snapshot, Timeline.of_sites(snapshot, site_ids), results)


def note_sampling_due(work: Work, timeline: Timeline, results: ResultsBySite) -> None:
    for chunk in in_chunks(timeline.site_names):
        work.clear(NextDue, col(NextDue.kind) == "mean", col(NextDue.site_id).in_(chunk))
    needs = _needs(work, timeline, results)
    rows = [row for site_id in needs for row in _rows(work, timeline, site_id, needs[site_id])]
    work.add_all(NextDue, rows)


def _rows(
    snapshot: Snapshot, timeline: Timeline, site_id: int, needs: Sequence[SamplingNeed]
) -> Iterator[Any]:
    """Analytes that lack the same share a row."""
    tariffs = tariffs_at(snapshot, timeline, site_id, snapshot.today)
    alike = defaultdict(list)
    for need in needs:
        kind = kind_for_a_mean(tariffs, need.analyte)
        alike[_due_on(need), _opens(need, tariffs), need.missing, kind].append(need.analyte)
    for (due_on, opens, missing, kind), analytes in alike.items():
        yield {
            "kind": "mean",
            "site_id": site_id,
            "analytes": json.dumps(analytes),
            "sample_kind": kind,
            "opens": opens,
            "due_on": due_on,
            "until": max(stay.days.end for stay in timeline.stays(site_id)),
            "reason": missing or "To keep a mean",
        }


def _opens(need: SamplingNeed, tariffs: Sequence[Tariff]) -> date:
    """Where only a period's own samples count, nothing taken sooner saves a mean from lapsing."""
    if need.next_after:
        return need.next_after + DAY
    return date.min if any(tariff.averaging.window_months for tariff in tariffs) else _due_on(need)


def _due_on(need: SamplingNeed) -> date:
    return need.lapses_on or date.min


def _needs(
    snapshot: Snapshot, timeline: Timeline, results: ResultsBySite
) -> dict[int, list[SamplingNeed]]:
    needs: dict[int, list[SamplingNeed]] = defaultdict(list)
    today = snapshot.today
    for site_id, site in timeline.site_names.items():
        urgent: dict[str, SamplingNeed] = {}
        for stay in timeline.stays(site_id):
            if stay.days.end < today:
                continue
            days, own = timeline.days_at(stay.account_id, site_id), results.get(site, ())
            if days != [ALWAYS]:
                own = [result for result in own if includes(days, result.sample.date)]
            if len(timeline.holders(site_id, today)) > 1:  # A report counts only for its sender.
                own = [result for result in own if not result.sample.self_reported]
            for need in _of_holder(snapshot, stay, Sewer(site, own), today):
                urgent[need.analyte] = min(urgent.get(need.analyte, need), need, key=_due_on)
        needs[site_id] = list(urgent.values())
    return needs


def _of_holder(snapshot: Snapshot, stay: Stay, sewer: Sewer, today: date) -> Iterator[SamplingNeed]:
    tariff = tariff_named(snapshot, stay.tariff)
    analytes = tariff.version_on(max(today, stay.days.start)).analytes
    for need in sampling_needs(tariff.averaging, sewer, analytes, today):
        if need.missing and stay.days.start > today:  # Samples taken before then would not count.
            yield need._replace(next_after=stay.days.start - DAY, lapses_on=stay.days.start)
        else:
            yield need

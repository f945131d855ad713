"""An exceedance's `resample_due` is a duty, which the next result for its analyte meets."""

import json
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime
from typing import Any

from sqlalchemy import ColumnElement, select
from sqlmodel import col

from lab import ANALYTES, Kind, Result, Sample
from lab.common.periods import DAY
from lab.containers import is_field_test
from limits.kinds import FLOW
from limits.parts import SPLITS, members_inside
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.ledger.duties.verdicts import Resample, findings_since, judged
from overstrength.ledger.exceedances.follow_up import UNSETTLED
from overstrength.ledger.results.loading import load_checked
from overstrength.ledger.rules import tariff_named
from overstrength.store.tables import Exceedance, NextDue, SampleRow
from overstrength.store.work import Snapshot, Work, in_chunks

_WANTS_A_RESAMPLE = (
    col(Exceedance.state).in_(UNSETTLED),
    col(Exceedance.resample_due).is_not(None),
)
_WITH_ITS_SAMPLE = select(
    Exceedance, *map(col, (SampleRow.kind, SampleRow.ended, SampleRow.reported_by))
).outerjoin(SampleRow)


def resample_after(snapshot: Snapshot, exceedance: Exceedance) -> Resample | None:
    """The next sample with a result for the same thing, unless the site has changed hands."""
    return resamples_after(snapshot, [exceedance]).get(exceedance.id)


def resamples_after(snapshot: Snapshot, exceedances: Iterable[Exceedance]) -> dict[int, Resample]:
    """By the exceedances' numbers, for those that have had one."""
    resamples = {}
    for chunk in in_chunks(each.id for each in exceedances):
        exceeded = snapshot.rows(_WITH_ITS_SAMPLE.where(col(Exceedance.id).in_(chunk)))
        site_ids, since = {each.site_id for each in exceeded}, min(each.day for each in exceeded)
        timeline = Timeline.of_sites(snapshot, site_ids)
        loaded = load_checked(snapshot, site_ids, col(SampleRow.day) >= since)
        results, findings = loaded.by_site(), findings_since(snapshot, site_ids, since)
        for each in exceeded:
            at_site = results.get(timeline.site_names[each.site_id], ())
            if found := _following(snapshot, timeline, each, at_site):
                sample_id, alike = (
                    loaded.sample_ids[found[0].sample],
                    findings[each.site_id, each.analyte],
                )
                resamples[each.id] = judged(each, found, sample_id, alike)
    return resamples


def site_was_left(snapshot: Snapshot, exceedance: Exceedance) -> bool:
    """Those who held the site on the day have gone, so no sample can follow it any more."""
    timeline = Timeline.of_sites(snapshot, [exceedance.site_id])
    return _last_day_held(timeline, exceedance) < snapshot.today


def resample_is_overdue(today: date) -> ColumnElement[bool]:
    """For a query of `Exceedance`."""
    return awaits_a_resample(today) & (col(Exceedance.resample_due) < today)


def awaits_a_resample(today: date) -> ColumnElement[bool]:
    """For a query of `Exceedance`: it has a day for a resample, and none has been reported."""
    unmet = (col(NextDue.kind) == "resample", col(NextDue.until) >= today)
    return col(Exceedance.id).in_(select(col(NextDue.exceedance_id)).where(*unmet))


def resample_changed(work: Work, exceedance: Exceedance) -> None:
    """Call after its state or its `resample_due` changes."""
    since = col(SampleRow.day) >= exceedance.day
    results = load_checked(work, [exceedance.site_id], since).by_site()
    timeline = Timeline.of_sites(work, [exceedance.site_id])
    work.clear(NextDue, col(NextDue.exceedance_id) == exceedance.id)
    _note_unmet(work, timeline, results, col(Exceedance.id) == exceedance.id)


def note_resamples_due(
    work: Work, timeline: Timeline, results: Mapping[str, Sequence[Result]]
) -> None:
    for chunk in in_chunks(timeline.site_names):
        work.clear(NextDue, col(NextDue.kind) == "resample", col(NextDue.site_id).in_(chunk))
        _note_unmet(work, timeline, results, col(Exceedance.site_id).in_(chunk))


def _note_unmet(
    work: Work, timeline: Timeline, results: Mapping[str, Sequence[Result]], which: Any
) -> None:
    rows = []
    for each in work.rows(_WITH_ITS_SAMPLE.where(which, *_WANTS_A_RESAMPLE)):
        at_site = results.get(timeline.site_names[each.site_id], ())
        if not _following(work, timeline, each, at_site):
            rows.append(
                {
                    "kind": "resample",
                    "exceedance_id": each.id,
                    "site_id": each.site_id,
                    "analytes": json.dumps(_tests_for(work, timeline, each)),
                    "sample_kind": _kind_to_take(each),
                    "opens": each.day + DAY,
                    "due_on": each.resample_due,
                    "until": _last_day_held(timeline, each),
                    "reason": f"After exceedance {each.id}",
                }
            )
    work.add_all(NextDue, rows)


def _kind_to_take(exceedance: Any) -> str:
    """The same as last time, where that is known and there is a choice."""
    is_known = exceedance.kind in (Kind.COMPOSITE, Kind.GRAB)
    return exceedance.kind if is_known and not is_field_test(exceedance.analyte) else ""


def _following(
    snapshot: Snapshot, timeline: Timeline, exceedance: Any, results: Iterable[Result]
) -> tuple[Result, ...]:
    """The next sample's results. One of the same day is next only if the times show that.

    A customer's own sample can follow only another of their own.
    """

    def is_later(sample: Sample) -> bool:
        if sample.by_customer and not exceedance.reported_by:
            return False
        if sample.date == exceedance.day:
            return bool(exceedance.ended and sample.end and sample.end > exceedance.ended)
        return exceedance.day < sample.date <= last_day

    last_day = _last_day_held(timeline, exceedance)
    if exceedance.analyte == FLOW:
        results = (result for result in results if result.sample.flow is not None)
    else:
        wanted = _measured_by(snapshot, timeline, exceedance)
        results = (result for result in results if result.analyte in wanted)
    later = [result for result in results if not result.withheld and is_later(result.sample)]
    if not later:
        return ()
    first = min((r.sample for r in later), key=lambda s: (s.date, s.end or datetime.min, s.id))
    return tuple(result for result in later if result.sample == first)


def _last_day_held(timeline: Timeline, exceedance: Exceedance) -> date:
    for stays in timeline.occupancies(exceedance.site_id):
        if any(exceedance.day in stay.days for stay in stays):
            return max(stay.days.end for stay in stays)
    return date.max


def _measured_by(snapshot: Snapshot, timeline: Timeline, exceedance: Exceedance) -> set[str]:
    key = exceedance.analyte
    return {key, *SPLITS.get(key, ()), *_members(snapshot, timeline, exceedance)}


def _tests_for(snapshot: Snapshot, timeline: Timeline, exceedance: Exceedance) -> list[str]:
    """No lab reports a sum that a limit set defines for itself, so its members are asked for."""
    key = exceedance.analyte
    if key == FLOW:  # Any sample can bring one.
        return []
    return [key] if key in ANALYTES else sorted(_members(snapshot, timeline, exceedance)) or [key]


def _members(snapshot: Snapshot, timeline: Timeline, exceedance: Exceedance) -> frozenset[str]:
    """Those of the sum that was exceeded, if it was one."""
    key = exceedance.analyte
    stays = timeline.holders(exceedance.site_id, exceedance.day)
    tariffs = tuple(stay.tariff for stay in stays)
    known = snapshot.cache.setdefault("members of sums", {})
    if (tariffs, key) not in known:
        limit_sets = filter(None, (tariff_named(snapshot, name).limit_set for name in tariffs))
        limits = [each for found in limit_sets for each in found.limits if each.analyte == key]
        inside = (members_inside(key, n.members, n.own_analytes, n.excluding) for n in limits)
        known[tariffs, key] = frozenset().union(*(members[key] for members in inside))
    return frozenset(known[tariffs, key])

"""An exceedance's `resample_due` is a duty, which the next result for its analyte meets."""

import json
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, select
from sqlmodel import col

from lab import ANALYTES, Kind, Result, Sample
from lab.common.periods import DAY
from lab.containers import is_field_test
from limits import Basis, Status
from limits.kinds import FLOW
from limits.limit import LIMIT_KINDS
from limits.parts import SPLITS, members_inside
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.ledger.exceedances.records import status_on
from overstrength.ledger.results.loading import load_checked
from overstrength.ledger.rules import tariff_named
from overstrength.store.tables import Exceedance, NextDue, SampleRow
from overstrength.store.work import Snapshot, Work, in_chunks

_WANTS_A_RESAMPLE = (
    col(Exceedance.state).in_(("open", "notified")),
    col(Exceedance.resample_due).is_not(None),
)
_WITH_ITS_SAMPLE = select(
    Exceedance, *map(col, (SampleRow.kind, SampleRow.ended, SampleRow.reported_by))
).outerjoin(SampleRow)


class Resample(NamedTuple):
    sample: Sample
    sample_id: int
    results: tuple[Result, ...]
    """Of the analyte, or of the members of a sum."""
    passed: bool | None
    """None if that cannot be told, as with a detection limit above the limit."""
    exceedance_id: int | None
    """Its own, unless it passed."""
    late: bool


def resample_after(snapshot: Snapshot, exceedance: Exceedance) -> Resample | None:
    """The next sample with a result for the same thing, unless the site has changed hands."""
    timeline = Timeline.of_sites(snapshot, [exceedance.site_id])
    loaded = load_checked(snapshot, [exceedance.site_id], col(SampleRow.day) >= exceedance.day)
    (exceeded,) = snapshot.rows(_WITH_ITS_SAMPLE.where(col(Exceedance.id) == exceedance.id))
    found = _following(snapshot, timeline, exceeded, loaded.results)
    if not found:
        return None
    sample = found[0].sample
    sample_id = loaded.sample_ids[sample]
    again = _exceeded_again(snapshot, exceedance, sample, sample_id)
    if again:
        passed = False if again.status == Status.EXCEEDS else None
    else:
        passed = True if _can_be_judged(exceedance, sample) else None
    late = sample.date > (exceedance.resample_due or date.max)
    return Resample(sample, sample_id, found, passed, again.id if again else None, late)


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


def _can_be_judged(exceedance: Exceedance, sample: Sample) -> bool:
    """A load needs a flow, and a limit on grabs says nothing of a composite."""
    if Basis(exceedance.basis).is_load:
        return sample.flow is not None
    limit_kind = LIMIT_KINDS.get(exceedance.limit_kind)
    return limit_kind is None or limit_kind.only in (None, sample.kind)


def _exceeded_again(
    snapshot: Snapshot, exceedance: Exceedance, sample: Sample, sample_id: int
) -> Any:
    """The worst finding against the resample itself, or against a like average that it is in."""
    against_it = col(Exceedance.sample_id) == sample_id
    if (basis := Basis(exceedance.basis)) is not Basis.SAMPLE:
        its_days = col(Exceedance.day).between(sample.date, basis.last_day(sample.date))
        against_it |= (col(Exceedance.basis) == exceedance.basis) & its_days
    query = select(col(Exceedance.id), status_on(snapshot.today).label("status")).where(
        col(Exceedance.site_id) == exceedance.site_id,
        col(Exceedance.analyte) == exceedance.analyte,
        col(Exceedance.state) != "cleared",
        against_it,
    )
    return max(snapshot.rows(query), key=lambda row: row.status == Status.EXCEEDS, default=None)

"""Keeping the exceedances in step with the results."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from sqlalchemy import select
from sqlmodel import col

from lab import Result, Sample
from lab.common.periods import Period
from lab.records import StandardResults
from limits import Basis, Compliance, LimitSet, Status, check
from overstrength.finding_words import as_shown, value_words
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.ledger.days import ALWAYS, includes
from overstrength.ledger.exceedances.records import columns_of, finding_from
from overstrength.ledger.loose_ends.unbilled import list_unbilled
from overstrength.ledger.notes import add_note
from overstrength.ledger.notices.actions import record_cancellation
from overstrength.ledger.notices.rechecks import flag_notices, flag_wrongly_served
from overstrength.ledger.rules import PERMITS_ONLY, tariff_named
from overstrength.ledger.units import units_of_site
from overstrength.store.cents import from_cents
from overstrength.store.tables import AddedCharge, Exceedance, SampleRow
from overstrength.store.work import Snapshot, Work, in_chunks

Key = tuple[Any, ...]


def checks_at(
    snapshot: Snapshot, sites: Mapping[int, str], results: Mapping[str, Sequence[Result]]
) -> Iterator[tuple[LimitSet, Compliance]]:
    """Check each site's results against the limits that its holders' tariffs named then."""
    return _checks(snapshot, Timeline.of_sites(snapshot, sites), results, snapshot.today)


def _checks(
    snapshot: Snapshot,
    timeline: Timeline,
    results: Mapping[str, Sequence[Result]],
    today: date | None,
) -> Iterator[tuple[LimitSet, Compliance]]:
    """Occupants of a site are checked apart, so that no average mixes one with the next."""
    limit_sets: dict[str, LimitSet] = {}
    together: dict[tuple[str, date], list[Result]] = defaultdict(list)
    for site_id, site in timeline.site_names.items():
        for stays in timeline.occupancies(site_id):
            bound: dict[str, list[Period]] = defaultdict(list)
            for stay in stays:
                limit_set = tariff_named(snapshot, stay.tariff).limit_set or PERMITS_ONLY
                if limit_set is not PERMITS_ONLY or timeline.has_permits(site_id):
                    limit_sets[limit_set.name] = limit_set
                    bound[limit_set.name].append(stay.days)
            last_day = max(stay.days.end for stay in stays)
            for name, days in bound.items():
                together[name, last_day] += _taken_on(days, results.get(site, ()))
    permits = [held.permit for n in timeline.site_names for held in timeline.permits(n)]
    for (name, last_day), covered in together.items():
        compliance = check(StandardResults(covered), limit_sets[name], permits, today=today)
        yield limit_sets[name], _ended(compliance, last_day)


def _taken_on(days: Sequence[Period], results: Sequence[Result]) -> Sequence[Result]:
    if ALWAYS in days:
        return results
    return [result for result in results if includes(days, result.sample.date)]


def _ended(compliance: Compliance, last_day: date) -> Compliance:
    """A leaver's last monthly average is dated on their last day, so that it stays theirs."""
    findings = (f._replace(date=last_day) if f.date > last_day else f for f in compliance.findings)
    return replace(compliance, findings=tuple(findings))


def sync_exceedances(
    work: Work,
    timeline: Timeline,
    results: Mapping[str, Sequence[Result]],
    sample_ids: Mapping[Sample, int],
) -> list[Result]:
    """Open what is newly found, update what has changed, and clear what is no longer so.

    Returns the results whose loads could not be checked for want of a flow.
    """
    without_a_flow: list[Result] = []
    sites = timeline.site_names
    numbers = {name: site_id for site_id, name in sites.items()}
    found: dict[Key, dict[str, Any]] = {}
    for limit_set, compliance in _checks(work, timeline, results, today=None):
        without_a_flow += compliance.without_a_flow
        days = limit_set.resample_days
        today = work.today
        for finding in compliance.findings:
            due = max(today, finding.date) + timedelta(days=days) if days else None
            sample_id = (
                sample_ids[finding.results[0].sample] if finding.basis is Basis.SAMPLE else None
            )
            row = columns_of(finding) | {"limit_set": limit_set.name, "resample_due": due}
            row |= {"site_id": numbers[finding.site], "sample_id": sample_id}
            key = _key(row)  # Of repeat analyses, the worst stands for the sample.
            found[key] = max(found.get(key, row), row, key=_badness)
    for chunk in in_chunks(sites):
        for key, exceedance in _stored(work, chunk):
            _update(work, exceedance, found.pop(key, None))
        _cancel_others_penalties(work, timeline, chunk)
        flag_wrongly_served(work, timeline, chunk)
    work.add_all(Exceedance, list(found.values()))
    return without_a_flow


def _stored(snapshot: Snapshot, site_ids: Sequence[int]) -> list[tuple[Key, Exceedance]]:
    """Merged samples' exceedances share a key, and the one that was followed up comes first."""
    at_the_sites = col(Exceedance.site_id).in_(site_ids)
    merged = select(col(SampleRow.id), col(SampleRow.merged_into)).join(Exceedance)
    kept = dict(snapshot.plain_rows(merged.where(at_the_sites, col(SampleRow.merged_into) > 0)))
    exceedances = list(snapshot.all(Exceedance, at_the_sites))
    if kept:
        levied = select(col(AddedCharge.exceedance_id)).where(~col(AddedCharge.cancelled))
        fined = set(snapshot.session.scalars(levied))
        exceedances.sort(key=lambda e: (e.id not in fined, e.state == "cleared", e.state == "open"))
    keyed = []
    for exceedance in exceedances:
        sample_id = kept.get(exceedance.sample_id, exceedance.sample_id)
        keyed.append((_key(vars(exceedance) | {"sample_id": sample_id}), exceedance))
    return keyed


def _key(row: Mapping[str, Any]) -> Key:
    return (
        row["limit_set"],
        row["site_id"],
        row["analyte"],
        row["basis"],
        row["sample_id"] or row["day"],
    )


def _badness(row: Mapping[str, Any]) -> tuple[bool, int, Decimal]:
    return row["status"] == Status.EXCEEDS, row["severity"], Decimal(row["value"])


def _update(work: Work, exceedance: Exceedance, now: dict[str, Any] | None) -> None:
    if now is None:
        if exceedance.state != "cleared":
            work.change(exceedance, state="cleared")
            cancel_penalties(work, exceedance)
            was = _value_words(work, exceedance)
            add_note(
                work, f"Cleared: {was} no longer stands as a finding.", exceedance_id=exceedance.id
            )
            flag_notices(work, exceedance, f"is cleared: {was} no longer stands")
        return
    del now["resample_due"], now["sample_id"]
    differs = any(getattr(exceedance, key) != now[key] for key in ("qualifier", "value", "status"))
    if exceedance.state == "cleared" or differs:
        was = _value_words(work, exceedance)
        is_now = _value_words(work, Exceedance(**now))
        now["state"] = "notified" if exceedance.state == "notified" else "open"
        add_note(
            work,
            f"Rechecked: {was} is now {is_now} ({now['status']}).",
            exceedance_id=exceedance.id,
        )
        flag_notices(work, exceedance, f"is now {is_now} ({now['status']})")
    penalties = col(AddedCharge.exceedance_id) == exceedance.id
    if exceedance.state == "cleared" and work.all(AddedCharge, penalties):
        work.notices.append(
            f"Exceedance {exceedance.id} stands again. Its penalty stays cancelled, unless an "
            "officer levies it again."
        )
    if now["status"] != Status.EXCEEDS:
        cancel_penalties(work, exceedance)
    work.change(exceedance, **now)


def _value_words(snapshot: Snapshot, exceedance: Exceedance) -> str:
    finding = finding_from(exceedance, "", None, snapshot.today)
    return value_words(as_shown(finding, units_of_site(snapshot, exceedance.site_id)))


def cancel_penalties(work: Work, exceedance: Exceedance) -> None:
    """A penalty falls with the exceedance that it was levied for."""
    levied = (col(AddedCharge.exceedance_id) == exceedance.id, ~col(AddedCharge.cancelled))
    for penalty in work.all(AddedCharge, *levied):
        _cancel(work, penalty, "the exceedance no longer stands")


def _cancel_others_penalties(work: Work, timeline: Timeline, site_ids: Sequence[int]) -> None:
    """Nor does anyone pay for a day on which, it turns out, the site was not theirs."""
    query = select(AddedCharge, Exceedance).join(Exceedance)
    levied = query.where(col(Exceedance.site_id).in_(site_ids), ~col(AddedCharge.cancelled))
    for penalty, exceedance in work.session.execute(levied).all():
        if not includes(timeline.days_at(penalty.account_id, exceedance.site_id), exceedance.day):
            _cancel(work, penalty, "its payer did not hold the site that day")
            if exceedance.state != "cleared":  # Whoever did has yet to be notified.
                work.change(exceedance, state="open")


def _cancel(work: Work, penalty: AddedCharge, why: str) -> None:
    work.change(penalty, cancelled=True)
    add_note(work, f"The penalty is cancelled: {why}.", exceedance_id=penalty.exceedance_id)
    work.notices.append(
        f"The penalty of {from_cents(penalty.cents):,} for exceedance {penalty.exceedance_id} is "
        f"cancelled, because {why}."
    )
    work.audit("cancelled a charge", penalty.title, account_id=penalty.account_id)
    record_cancellation(work, penalty, text=f"It is cancelled because {why}.")
    list_unbilled(work, [penalty.account_id])

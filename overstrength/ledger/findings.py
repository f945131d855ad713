"""Keeping the exceedances in step with the results."""

import json
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import timedelta
from decimal import Decimal
from typing import Any, cast

from sqlmodel import col

from lab import Result, Sample
from lab.periods import Period
from lab.records import Qualifier
from limits import Basis, Compliance, Finding, LimitSet, Permit, Status, check
from limits.findings import Bound
from overstrength.ledger.results import sample_from
from overstrength.ledger.rules import tariff_named
from overstrength.ledger.terms import ALWAYS, accounts_at, site_names, spans_of
from overstrength.store.tables import Exceedance, Extra, Note, SampleRow, SitePermit
from overstrength.store.work import View, Work, in_chunks

PERMITS_ONLY = LimitSet("permits", "Site permits", "", (), None, {}, None, (), (), ())
"""Stands in for the limit set of a tariff that has none."""

Key = tuple[Any, ...]


def permit_from(row: SitePermit, site: str) -> Permit:
    terms = {"site": site, "analyte": row.analyte, "section": row.reference}
    return Permit.model_validate(
        terms | json.loads(row.figures) | {"from": row.starts, "to": row.ends}
    )


def checks_at(
    view: View, sites: Mapping[int, str], results: Mapping[str, Sequence[Result]]
) -> Iterator[tuple[LimitSet, Compliance]]:
    """Check each site's results against the limits that its accounts' tariffs named then."""
    limit_sets: dict[str, LimitSet] = {}
    bound: dict[str, dict[int, list[Period]]] = defaultdict(lambda: defaultdict(list))
    for history in spans_of(view, accounts_at(view, sites)).values():
        for span in history:
            limit_set = tariff_named(view, span.tariff).limit_set or PERMITS_ONLY
            limit_sets[limit_set.name] = limit_set
            for site_id in sites.keys() & span.site_ids:
                bound[limit_set.name][site_id].append(span.days)
    permits = [
        permit_from(row, sites[row.site_id])
        for chunk in in_chunks(sites)
        for row in view.all(
            SitePermit, col(SitePermit.site_id).in_(chunk), ~col(SitePermit.revoked)
        )
    ]
    permitted = {permit.site for permit in permits}
    for name, spans in bound.items():
        covered: list[Result] = []
        for site_id, periods in spans.items():
            found = results.get(sites[site_id], ())
            if limit_sets[name] is PERMITS_ONLY and sites[site_id] not in permitted:
                continue
            if ALWAYS not in periods:
                found = [r for r in found if any(r.sample.date in days for days in periods)]
            covered += found
        yield limit_sets[name], check(covered, limit_sets[name], permits)


def sync_exceedances(
    work: Work,
    site_ids: Collection[int],
    results: Mapping[str, Sequence[Result]],
    sample_ids: Mapping[Sample, int],
) -> None:
    """Open what is newly found, update what has changed, and clear what is no longer so."""
    sites = site_names(work, site_ids)
    numbers = {name: site_id for site_id, name in sites.items()}
    found: dict[Key, dict[str, Any]] = {}
    for limit_set, compliance in checks_at(work, sites, results):
        days = limit_set.resample_days
        due = work.today + timedelta(days=days) if days else None
        for finding in compliance.findings:
            sample_id = (
                sample_ids[finding.results[0].sample] if finding.basis is Basis.SAMPLE else None
            )
            row = _columns(finding) | {"limit_set": limit_set.name, "resample_due": due}
            row |= {"site_id": numbers[finding.site], "sample_id": sample_id}
            key = _key(row)  # Of repeat analyses, the worst stands for the sample.
            found[key] = max(found.get(key, row), row, key=_badness)
    for chunk in in_chunks(site_ids):
        for exceedance in work.all(Exceedance, col(Exceedance.site_id).in_(chunk)):
            _update(work, exceedance, found.pop(_key(vars(exceedance)), None))
    work.add_all(Exceedance, list(found.values()))


def _columns(finding: Finding) -> dict[str, Any]:
    return {
        "basis": str(finding.basis),
        "analyte": finding.analyte,
        "day": finding.date,
        "status": str(finding.status),
        "qualifier": finding.qualifier,
        "value": f"{finding.value:f}",
        "bound": finding.bound,
        "limit_value": f"{finding.limit:f}",
        "section": finding.section,
        "note": finding.note,
        "severity": int(min(finding.severity * 100, Decimal(10**9))),
    }


def finding_from(record: Exceedance, site: str, sample: SampleRow | None) -> Finding:
    """A stored exceedance as the finding that it records."""
    bottle = sample_from(sample, site) if sample else Sample(site, "", record.day)
    qualifier, value = cast(Qualifier, record.qualifier), Decimal(record.value)
    return Finding(
        Status(record.status),
        Basis(record.basis),
        record.day,
        record.analyte,
        qualifier,
        value,
        cast(Bound, record.bound),
        Decimal(record.limit_value),
        record.section,
        (Result(bottle, record.analyte, value, qualifier),),
        record.note,
    )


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
    was = f"{exceedance.qualifier}{exceedance.value}"
    if now is None:
        if exceedance.state != "cleared":
            work.change(exceedance, state="cleared")
            cancel_penalties(work, exceedance)
            add_note(
                work, f"Cleared: {was} no longer stands as a finding.", exceedance_id=exceedance.id
            )
        return
    del now["resample_due"]
    is_now = f"{now['qualifier']}{now['value']}"
    if exceedance.state == "cleared" or (was, exceedance.status) != (is_now, now["status"]):
        now["state"] = "notified" if exceedance.state == "notified" else "open"
        add_note(
            work,
            f"Rechecked: {was} is now {is_now} ({now['status']}).",
            exceedance_id=exceedance.id,
        )
    if now["status"] != Status.EXCEEDS:
        cancel_penalties(work, exceedance)
    work.change(exceedance, **now)


def cancel_penalties(work: Work, exceedance: Exceedance) -> None:
    """A penalty falls with the exceedance that it was levied for."""
    for penalty in work.all(
        Extra, col(Extra.exceedance_id) == exceedance.id, ~col(Extra.cancelled)
    ):
        work.change(penalty, cancelled=True)
        add_note(work, "The penalty is cancelled.", exceedance_id=exceedance.id)
        work.audit("cancelled a charge", penalty.title, account_id=penalty.account_id)


def add_note(
    work: Work, text: str, *, exceedance_id: int | None = None, review_id: int | None = None
) -> None:
    if text.strip():
        about: dict[str, Any] = {"exceedance_id": exceedance_id, "review_id": review_id}
        work.add(Note(at=work.now, author=work.actor.name, text=text.strip(), **about))

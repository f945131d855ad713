"""A permit's limits. The caller audits, and has the sites checked again."""

from collections.abc import Mapping, Sequence
from datetime import date

from sqlmodel import col

from lab import InputError
from lab.common.periods import Period
from lab.common.rule_files import RuleFile, validate
from limits import Permit
from limits.limit import LIMIT_KINDS
from limits.permit import as_defined_by
from overstrength.ledger.permits.figures import packed_figures
from overstrength.ledger.rules import limits_at
from overstrength.store.tables import PermitRow, Site, SitePermit
from overstrength.store.work import Snapshot, Work


def new_limit(
    snapshot: Snapshot,
    site: Site,
    analyte: str,
    figures: Mapping[str, str],
    days: Period,
    reference: str,
) -> SitePermit:
    """Checked, and ready to be added."""
    terms = {"site": site.name, "analyte": analyte, "section": reference}
    dates = {"from": days.start, "to": days.end}
    if repeated := sorted(figures.keys() & (terms.keys() | dates.keys())):
        raise InputError(f"{repeated[0]} is not a figure (expected {', '.join(LIMIT_KINDS)})")
    limits = limits_at(snapshot, [site.id])
    own = limits[-1].own_analytes if limits else None
    stored = as_defined_by(limits, analyte) | dict(figures)
    permit = validate(Permit, stored | terms | dates, RuleFile("permit", ""), context=own)
    return SitePermit(
        site_id=site.id,
        analyte=permit.analyte,
        figures=packed_figures(permit, stored),
        starts=days.start,
        ends=days.end,
        reference=reference,
    )


def limits_of(snapshot: Snapshot, permit: PermitRow) -> Sequence[SitePermit]:
    return snapshot.all(
        SitePermit, col(SitePermit.permit_id) == permit.id, ~col(SitePermit.revoked)
    )


def end_limit(work: Work, limit: SitePermit, last_day: date | None) -> None:
    """With no last day, or one before its first, it is treated as never granted."""
    if last_day is None or last_day < limit.starts:
        work.change(limit, revoked=True)
    else:
        work.change(limit, ends=min(last_day, limit.ends))

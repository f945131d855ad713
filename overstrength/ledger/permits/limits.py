"""A permit's limits. The caller audits, and has the sites checked again."""

from collections.abc import Mapping, Sequence
from datetime import date

from sqlmodel import col

from lab import InputError, analyte_name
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


def warn_of_overlaps(work: Work, limit: SitePermit) -> None:
    """Of two limits on an analyte at a site, the one that was entered later displaces the other."""
    for other in work.all(
        SitePermit,
        col(SitePermit.site_id) == limit.site_id,
        col(SitePermit.analyte) == limit.analyte,
        col(SitePermit.id) != limit.id,
        col(SitePermit.starts) <= limit.ends,
        col(SitePermit.ends) >= limit.starts,
        ~col(SitePermit.revoked),
    ):
        site = work.get(Site, limit.site_id, "site").name
        first, last = max(limit.starts, other.starts), min(limit.ends, other.ends)
        earlier, later = (limit, other) if limit.id < other.id else (other, limit)
        work.notices.append(
            f"{analyte_name(limit.analyte)} at {site} has two permit limits from {first} to "
            f"{last}. That of {later.reference} was entered later, so it applies, and that of "
            f"{earlier.reference} does not."
        )


def end_limit(work: Work, limit: SitePermit, last_day: date | None) -> None:
    """With no last day, or one before its first, it is treated as never granted."""
    if last_day is None or last_day < limit.starts:
        work.change(limit, revoked=True)
    else:
        work.change(limit, ends=min(last_day, limit.ends))

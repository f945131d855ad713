"""Permits that override a limit at one site between two dates."""

from collections.abc import Mapping
from datetime import date

from lab import InputError
from lab.common.rule_files import RuleFile, validate
from limits import Permit
from limits.limit import LIMIT_KINDS
from limits.permit import as_defined_by
from overstrength.access import Actor, Role
from overstrength.ledger.accounts.lookup import site_named
from overstrength.ledger.consequences import sites_changed
from overstrength.ledger.permits.figures import packed_figures
from overstrength.ledger.rules import limits_at
from overstrength.store.database import Database
from overstrength.store.tables import SitePermit
from overstrength.store.work import required


def grant_permit(
    db: Database,
    actor: Actor,
    site: str,
    analyte: str,
    figures: Mapping[str, str],
    starts: date,
    ends: date,
    reference: str,
) -> int:
    """`figures` holds any of `LIMIT_KINDS`, such as {"max": "5 mg/L"}, and perhaps a basis."""
    with db.work(actor, Role.OFFICER) as work:
        site_id, reference = site_named(work, site).id, required(reference, "the permit's number")
        figures = {key: text for key, text in figures.items() if text.strip()}
        terms = {"site": site, "analyte": analyte, "section": reference, "from": starts, "to": ends}
        if repeated := sorted(figures.keys() & terms.keys()):
            raise InputError(f"{repeated[0]} is not a figure (expected {', '.join(LIMIT_KINDS)})")
        limits = limits_at(work, [site_id])
        own = limits[-1].own_analytes if limits else None
        stored = as_defined_by(limits, analyte) | figures
        permit = validate(Permit, stored | terms, RuleFile("permit", ""), context=own)
        row = SitePermit(
            site_id=site_id,
            analyte=permit.analyte,
            figures=packed_figures(permit, stored),
            starts=starts,
            ends=ends,
            reference=reference,
        )
        work.add(row)
        work.audit("granted a permit", f"{reference} at {site}", after=terms | figures)
        sites_changed(work, [site_id], starts)
        return row.id


def revoke_permit(
    db: Database, actor: Actor, permit_id: int, reason: str, last_day: date | None = None
) -> None:
    """End a permit early on `last_day`, or without one, treat it as never granted."""
    with db.work(actor, Role.OFFICER) as work:
        permit, reason = work.get(SitePermit, permit_id, "permit"), required(reason, "a reason")
        before = {"to": permit.ends}
        if last_day is None or last_day < permit.starts:
            work.change(permit, revoked=True)
        else:
            work.change(permit, ends=min(last_day, permit.ends))
        work.audit(
            "revoked a permit",
            permit.reference,
            before=before,
            after={"to": last_day, "reason": reason},
        )
        sites_changed(work, [permit.site_id], permit.starts)

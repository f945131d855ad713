"""Permits that override a limit at one site between two dates."""

import json
from collections.abc import Mapping
from datetime import date

from lab.common.rule_files import RuleFile, validate
from limits import Permit
from overstrength.access import Actor, Role
from overstrength.ledger.accounts.lookup import site_named
from overstrength.ledger.consequences import sites_changed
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
    """`figures` holds any of min, max, daily_average and monthly_average, such as "5 mg/L"."""
    with db.work(actor, Role.OFFICER) as work:
        site_id, reference = site_named(work, site).id, required(reference, "the permit's number")
        figures = {key: text for key, text in figures.items() if text.strip()}
        terms = {"site": site, "analyte": analyte, "section": reference, "from": starts, "to": ends}
        validate(Permit, terms | figures, RuleFile("permit", ""))
        row = SitePermit(
            site_id=site_id,
            analyte=analyte,
            figures=json.dumps(figures),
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

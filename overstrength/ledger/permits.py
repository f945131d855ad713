"""A stored permit as the limits take it. `accounts.timeline` knows whose it is."""

import json

from limits import Permit
from overstrength.store.tables import SitePermit


def permit_from(row: SitePermit, site: str) -> Permit:
    terms = {"site": site, "analyte": row.analyte, "section": row.reference}
    days = {"from": row.starts, "to": row.ends}
    return Permit.model_validate(terms | json.loads(row.figures) | days)

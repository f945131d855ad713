"""A permit's figures as stored, and as the limits take them. The timeline knows whose they are."""

import json
from collections.abc import Mapping
from typing import Any

from lab.definitions import Definitions
from lab.own_analytes import OwnAnalytes
from limits import Permit
from overstrength.store.tables import SitePermit


def packed_figures(permit: Permit, figures: Mapping[str, Any]) -> str:
    """With the limit set's own analytes if it needs them, so that it outlives any change there."""
    own, packed = permit.own_analytes, dict(figures)
    if not own.by_analyte.keys().isdisjoint([permit.analyte, *permit.members]):
        packed["analytes"] = {key: each.model_dump() for key, each in own.defined.items()}
    return json.dumps(packed)


def permit_from(row: SitePermit, site: str) -> Permit:
    figures, own = json.loads(row.figures), None
    if "analytes" in figures:
        own = OwnAnalytes(Definitions(analytes=figures.pop("analytes")).analytes)
    terms = {"site": site, "analyte": row.analyte, "section": row.reference}
    days = {"from": row.starts, "to": row.ends}
    return Permit.model_validate(terms | figures | days, context=own)

"""A finding as a stored exceedance, and back.

An average is stored as it would stand if its days ended now. Whether it is still provisional is
worked out when it is read, so nothing has to happen at the end of a month.
"""

from datetime import date
from decimal import Decimal
from typing import Any, cast

from sqlalchemy import ColumnElement, and_, case
from sqlmodel import col

from lab import Result, Sample
from lab.records import Qualifier
from limits import Basis, Finding, Status
from limits.findings import Particulars
from limits.kinds import Bound
from limits.limit import LIMIT_KINDS
from overstrength.ledger.results.loading import sample_from
from overstrength.store.tables import Exceedance, SampleRow


def columns_of(finding: Finding) -> dict[str, Any]:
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
        "name": finding.name,
        "unit": finding.unit,
        "limit_kind": finding.limit_kind,
        "strict": finding.strict,
    }


def finding_from(record: Exceedance, site: str, sample: SampleRow | None, today: date) -> Finding:
    """A stored exceedance as the finding that it records."""
    bottle = sample_from(sample, site) if sample else Sample(site, "", record.day)
    qualifier, value = cast(Qualifier, record.qualifier), Decimal(record.value)
    finding = Finding(
        status=Status(record.status),
        basis=Basis(record.basis),
        date=record.day,
        analyte=record.analyte,
        qualifier=qualifier,
        value=value,
        bound=cast(Bound, record.bound),
        limit=Decimal(record.limit_value),
        section=record.section,
        results=(Result(bottle, record.analyte, value, qualifier),),
        note=record.note,
    )
    particulars = Particulars(
        name=record.name,
        unit=record.unit if record.name else None,  # Earlier formats stored neither.
        kind=LIMIT_KINDS.get(record.limit_kind),
        strict=record.strict,
    )
    return finding.having(particulars).as_of(today)


def is_provisional(today: date) -> ColumnElement[bool]:
    """`Finding.as_of`, for a query."""
    return and_(col(Exceedance.basis) != Basis.SAMPLE.value, col(Exceedance.day) >= today)


def status_on(today: date) -> ColumnElement[str]:
    return case((is_provisional(today), Status.INDETERMINATE.value), else_=col(Exceedance.status))

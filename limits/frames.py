"""Findings as a pandas table."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from lab.common.frames import FLOAT, MOMENT, TEXT, YES_NO, frame_of
from lab.common.problems import listed
from limits.compliance import Compliance
from limits.findings import Finding

if TYPE_CHECKING:
    import pandas as pd

_COLUMNS = {
    "site": TEXT,
    "sample": TEXT,
    "date": MOMENT,
    "analyte": TEXT,
    "status": TEXT,
    "basis": TEXT,
    "qualifier": TEXT,
    "value": FLOAT,
    "bound": TEXT,
    "limit": FLOAT,
    "unit": TEXT,
    "section": TEXT,
    "note": TEXT,
    "name": TEXT,
    "limit_kind": TEXT,
    "strict": YES_NO,
    "provisional": YES_NO,
}


def to_frame(findings: Compliance | Iterable[Finding]) -> "pd.DataFrame":
    """A row for each finding. The verdicts were reached exactly; the figures here are floats."""
    if isinstance(findings, Compliance):
        findings = findings.findings
    expected = "what limits.check gives, or a list of its findings"
    return frame_of(map(_row, listed(findings, Finding, expected)), _COLUMNS)


def _row(finding: Finding) -> dict[str, Any]:
    row = {name: getattr(finding, name) for name in _COLUMNS}
    return row | {"status": finding.status.value, "basis": finding.basis.value}

"""Is it allowed: limit sets, and the findings of checking results against them."""

from limits.compliance import Compliance, check
from limits.findings import Finding, Status
from limits.frames import to_frame
from limits.kinds import Basis
from limits.limit_set import LimitSet, load_limits
from limits.noncompliance import NonCompliance
from limits.permit import Permit

__all__ = [
    "Basis",
    "Compliance",
    "Finding",
    "LimitSet",
    "NonCompliance",
    "Permit",
    "Status",
    "check",
    "load_limits",
    "to_frame",
]

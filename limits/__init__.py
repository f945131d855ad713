"""Is it allowed: limit sets, and the findings of checking results against them."""

from limits.compliance import Compliance, check
from limits.findings import Basis, Finding, Status
from limits.frames import to_frame
from limits.limit_set import LimitSet, Permit, load_limits
from limits.noncompliance import NonCompliance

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

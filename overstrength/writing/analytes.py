"""The analytes that a form offers, by name."""

from collections.abc import Mapping

from lab import ANALYTES
from lab.common.rule_documents import RuleDocument
from lab.own_analytes import OwnAnalytes, read_own_analytes
from lab.units import Dimension

AnalyteNames = Mapping[str, str]
"""What people call each, by the key that a file has for it."""


def own_analytes_of(document: RuleDocument) -> OwnAnalytes:
    return read_own_analytes(document.files, [])


def analyte_names(own: OwnAnalytes, only: Dimension | None = None) -> dict[str, str]:
    """The catalogue's, and then a file's own."""
    names = {key: each.name for key, each in ANALYTES.items() if only in (None, each.dimension)}
    return names | {key: each.name for key, each in own.defined.items()}

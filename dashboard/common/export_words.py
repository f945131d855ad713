"""Names and words for the keys in an export. They come last, so that no column moves."""

from collections.abc import Mapping
from typing import NamedTuple

from dashboard.technician.results import IMPORT_KINDS, IMPORT_STATES
from lab import ANALYTES
from limits.limit import LIMIT_KINDS
from overstrength.ledger.reviews.wording import state_words
from overstrength.views.exports import Export


class Glossed(NamedTuple):
    """A column of keys, and the one to add for it. A key with no words stands for itself."""

    column: str
    heading: str
    words: Mapping[str, str]


ANALYTE_NAME = Glossed("analyte", "analyte_name", {k: each.name for k, each in ANALYTES.items()})
LIMIT_KIND = Glossed(
    "limit_kind", "limit_words", {k: each.label for k, each in LIMIT_KINDS.items()}
)
IMPORT_KIND = Glossed("kind", "kind_words", IMPORT_KINDS)
IMPORT_STATE = Glossed("state", "state_words", IMPORT_STATES)
REVIEW_STATE = Glossed("state", "state_words", {"upheld": state_words("review", "upheld")})
CHARGE_KIND = Glossed(
    "kind",
    "kind_words",
    {"fee": "Fee", "penalty": "Penalty", "lab_costs": "Lab costs", "hauled": "Hauled load"},
)


def glossed(export: Export, *added: Glossed) -> Export:
    keyed = [(export.header.index(each.column), each.words) for each in added]
    rows = [
        [*row, *(words.get(str(row[index]), row[index]) for index, words in keyed)]
        for row in export.rows
    ]
    return Export([*export.header, *(each.heading for each in added)], rows)

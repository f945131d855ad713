"""The boxes of a tariff's averaging rule, and the common rules that fill them in at once."""

from collections.abc import Iterator, Mapping
from typing import Any

from lab import Problem
from lab.common.problems import refuse
from lab.common.rule_documents import RuleDocument
from lab.common.rule_files import validate
from overstrength.writing.analytes import own_analytes_of
from overstrength.writing.boxes import Box, Filled, Holds, fill, names_of, naming_boxes
from surcharge.averaging import Averaging


def _box(label: str, key: str, holds: Holds, **more: Any) -> Box:
    default = Averaging.model_fields[key].default
    shown = list(default) if isinstance(default, tuple) else default
    return Box(label, ("averaging", key), holds, shown, **more)


def _count(label: str, key: str, hint: str = "") -> Box:
    return _box(label, key, Holds.COUNT, required=True, hint=hint)


SAMPLES = _count("Fewest samples", "samples")
SPAN = _count("First and last more than this many days apart", "span_days", "0 asks nothing.")
DAYS = _count("On at least this many separate days", "separate_days")
WINDOW = _count("Months that samples count for", "window_months", "0 is the billing period itself.")
LATEST = _box("Use only the latest so many (optional)", "latest", Holds.COUNT)
HOW_MANY = (SAMPLES, SPAN, DAYS, WINDOW, LATEST)
WHICH_COUNT = (
    _count("Longest composite, in hours", "longest_composite_hours"),
    _box("Grab samples count too for", "grabs_count_for", Holds.ANALYTES),
    _box(
        "A non-detect counts as",
        "non_detects",
        Holds.CHOICE,
        choices={
            "half": "Half its detection limit",
            "zero": "Zero",
            "limit": "Its detection limit",
        },
    ),
    _box("Section on sampling (optional)", "section", Holds.TEXT),
    _box("Weight each sample by its flow", "flow_weighted", Holds.TICK),
    _box("Customers’ accepted self-monitoring results count", "self_monitoring", Holds.TICK),
)
AVERAGING = (*HOW_MANY, *WHICH_COUNT)

_ANY_ONE = {SAMPLES: 1, SPAN: 0, DAYS: 1, WINDOW: 12, LATEST: None}
COMMON_RULES: Mapping[str, Filled] = {
    "At least four samples in the last 12 months": _ANY_ONE | {SAMPLES: 4, SPAN: 7},
    "Every sample in the last 12 months": _ANY_ONE,
    "Every sample in the billing period": _ANY_ONE | {WINDOW: 0},
    "The latest sample in the last 12 months": _ANY_ONE | {LATEST: 1},
}


def common_rule(filled: Filled) -> str | None:
    """The common rule that the boxes hold, if any."""
    for name, rule in COMMON_RULES.items():
        if all(filled[box] == value for box, value in rule.items()):
            return name
    return None


def averaging_in_words(document: RuleDocument, filled: Filled) -> str:
    """The sentence that statements will have for the rule in these boxes."""
    table = document.table()
    refuse([*fill(table, filled), *averaging_mistakes(filled)])
    written, own = table.get("averaging", {}), own_analytes_of(document)
    with naming_boxes(names_of(AVERAGING)):
        return validate(Averaging, written, document.file, "averaging", own).words


def averaging_mistakes(filled: Filled) -> Iterator[Problem]:
    """Boxes that contradict each other."""
    latest = filled.get(LATEST)
    for least in (SAMPLES, DAYS):
        if latest and latest < (filled.get(least) or 0):
            yield Problem(LATEST.label, f'cannot be less than "{least.label}"')
    if latest == 1 and filled.get(SPAN):
        yield Problem(SPAN.label, "should be 0, since one sample has no first and last")

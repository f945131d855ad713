"""How a sample's details follow from what its imports and corrections say, in their order."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from decimal import Decimal
from typing import Any, NamedTuple

from lab import Kind, Sample
from lab.common.numbers import digits
from overstrength.store.tables import DetailSource, ImportState, SampleRow

Details = dict[str, Any]
"""Some of a sample's details, by the names of its columns."""

IDENTITY = ("site_id", "label", "day")
REVISABLE = ("kind", "started", "ended", "flow")
"""A later report changes these. The others it only fills in."""

BLANK: Details = {"kind": Kind.UNKNOWN, "started": None, "ended": None, "flow": None}
BLANK |= {"collector": "", "lab": "", "client_id": ""}

WORDS = {"site_id": "site", "label": "number", "day": "date", "kind": "kind", "started": "start"}
WORDS |= {"ended": "end", "flow": "flow (m³)", "collector": "collector", "lab": "laboratory"}
WORDS |= {"client_id": "client sample ID"}

_FROM_TEXT: Mapping[str, Any] = {
    "day": date.fromisoformat,
    "kind": Kind,
    "started": datetime.fromisoformat,
    "ended": datetime.fromisoformat,
    "flow": Decimal,
}


class DetailStep(NamedTuple):
    """What one import says about a sample. With no import, it cannot be withdrawn.

    A report gives all that its file says. A change or a correction gives only what it alters.
    """

    source: DetailSource
    import_id: int | None
    details: Details
    corrected_from: Mapping[str, Any] = {}


@dataclass(frozen=True)
class SampleHistory:
    """All that has been said about one sample. The first step is what it came with."""

    steps: tuple[DetailStep, ...]
    holders: frozenset[int] = frozenset()
    """The imports and entries that hold its results."""
    states: Mapping[int, ImportState] = field(default_factory=dict)
    """Of those imports, and of its steps'."""
    is_stored: bool = False

    def imports(self, *states: ImportState) -> set[int]:
        return {import_id for import_id, state in self.states.items() if state in states}

    def is_held(self, *states: ImportState) -> bool:
        return not self.holders.isdisjoint(self.imports(*states))

    def standing(self) -> Details | None:
        """The details that stand. None when all of its results are withdrawn."""
        if self.is_held("active"):
            return self.following(self.imports("active"))
        if self.is_held("pending"):
            return self.following(self.imports("active") | self.holders & self.imports("pending"))
        return None

    def once_approved(self) -> Details | None:
        """The details when nothing awaits approval any more."""
        if not self.is_held("active", "pending"):
            return None
        return self.following(self.imports("active", "pending"))

    def supposing(self, import_id: int, state: ImportState) -> "SampleHistory":
        return replace(self, states={**self.states, import_id: state})

    def with_report(self, details: Details) -> "SampleHistory":
        """As it would be after one more import."""
        import_id = max(self.states, default=0) + 1
        steps = (*self.steps, DetailStep("report", import_id, details))
        longer = replace(self, steps=steps, holders=self.holders | {import_id})
        return longer.supposing(import_id, "active")

    def steps_of(self, import_ids: Collection[int]) -> list[DetailStep]:
        """A holder with no report of its own said what the sample came with."""
        first, *later = self.steps
        reported = {step.import_id for step in later if step.source == "report"}
        steps = [step for step in later if step.import_id is None or step.import_id in import_ids]
        if self.holders.intersection(import_ids) - reported:
            return [first, *steps]
        return steps

    def following(self, import_ids: Collection[int]) -> Details:
        """The details that some imports give. Repeating what was corrected does not undo that."""
        details: Details = {}
        corrected_from: Details = {}
        for step in self.steps_of(import_ids):
            for name, value in step.details.items():
                is_news = name in REVISABLE and corrected_from.get(name) != value
                if step.source == "report" and name in details and not is_news:
                    continue
                details[name] = value
                if name in step.corrected_from:
                    corrected_from.setdefault(name, step.corrected_from[name])
                else:
                    corrected_from.pop(name, None)
        return BLANK | details


def given(details: Details) -> Details:
    """Without those that are left blank."""
    return {name: v for name, v in details.items() if name in IDENTITY or v != BLANK[name]}


def details_of(sample: Sample, site_id: int) -> Details:
    return {
        "site_id": site_id,
        "label": sample.id,
        "day": sample.date,
        "kind": sample.kind,
        "started": sample.start,
        "ended": sample.end,
        "flow": sample.flow,
        "collector": sample.collector,
        "lab": sample.lab,
        "client_id": sample.client_id,
    }


def with_details(sample: Sample, changes: Details) -> Sample:
    """With those of some changes that a later report can make."""
    details = details_of(sample, 0) | changes
    return sample._replace(
        kind=details["kind"], start=details["started"], end=details["ended"], flow=details["flow"]
    )


def details_in(row: SampleRow) -> Details:
    return typed({name: getattr(row, name) for name in WORDS})


def typed(stored: Mapping[str, Any]) -> Details:
    """Details from a row, or from JSON."""
    return {
        name: _FROM_TEXT[name](value) if name in _FROM_TEXT and isinstance(value, str) else value
        for name, value in stored.items()
    }


def as_columns(details: Details) -> dict[str, Any]:
    columns = dict(details)
    if "kind" in details:
        columns["kind"] = str(details["kind"])
    if details.get("flow") is not None:
        columns["flow"] = digits(details["flow"])
    return columns


def differing(before: Details, after: Details) -> Details:
    """Those of the later details that are not as they were."""
    return {name: value for name, value in after.items() if value != before.get(name)}

"""The net under the rest: a result that comes again may be a blank's, or another sample's."""

from dataclasses import dataclass, field
from typing import NamedTuple

from lab.common.problems import InputError
from lab.reading.certificates.entries import Entry
from lab.reading.certificates.wording import has_a
from lab.reading.layouts.headings import SAMPLE_ROLES
from lab.records import Source
from lab.vocabulary import mentions

_TELL_APART = (*sorted(SAMPLE_ROLES), "analyte", "fraction", "method", "unit")


class _Sighting(NamedTuple):
    source: Source
    line: int
    value: str


@dataclass
class Repeats:
    """The results since a sample was last named."""

    seen: dict[tuple[object, ...], _Sighting] = field(default_factory=dict)
    earlier: dict[tuple[object, ...], _Sighting] = field(default_factory=dict)
    is_recalled: bool = False

    def start_afresh(self) -> None:
        self.earlier |= self.seen
        self.seen, self.is_recalled = {}, False

    def recall(self) -> None:
        """What follows quality control may be more of it, though it has a sample's name."""
        self.seen = self.earlier | self.seen
        self.is_recalled = True

    def check(self, entry: Entry, source: Source, line: int) -> None:
        """Refuse another figure for one analysis, unless it is right under the first."""
        group = entry.get("context", "")
        fractions = (mentions(group, topic) for topic in ("dissolved", "leachate", "carbonaceous"))
        named = group.rpartition(" / ")[2] if has_a(group, "group") else ""
        key = (named, *(entry.get(role, "") for role in _TELL_APART), *fractions)
        first = self.seen.get(key)
        if self.is_recalled and not first:  # Its group's title may have been left behind.
            alike = (each for other, each in self.seen.items() if other[1:] == key[1:])
            first = next(alike, None)
        if first and entry["value"] not in ("", first.value):
            is_next = first.source == source and line - first.line <= 1
            if not is_next:
                raise InputError(
                    f'"{entry.get("analyte", "")}" is on page {first.source.page}, line '
                    f"{first.line} too, and it is not clear that this is the same sample's"
                )
        if entry["value"]:
            self.seen[key] = _Sighting(source, line, entry["value"])

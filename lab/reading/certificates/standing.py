"""What holds for a result because of the lines above it: the details of its sample."""

import re
from dataclasses import dataclass, field

from lab.common.text import words
from lab.reading.certificates.columns import Head
from lab.reading.certificates.entries import Entry
from lab.reading.certificates.labels import PdfDetail
from lab.reading.certificates.wording import is_a
from lab.reading.layouts.headings import DATE_ROLES, NAMING_ROLES, SAMPLE_ROLES

_NAMES = ("label", "sample")
_BOTTLE = re.compile(r"(?<=\d)[-. ]?[A-Z]{1,2}$")
"""The letter by which a lab tells a sample's bottles apart, as in `A1407-01B`."""
_LAB_NUMBER = re.compile(r"\d{4}")
"""What a lab's number has and a sewer's name has not, as in `AIF1234-01`."""


def _bare(role: str, name: str) -> str:
    return _BOTTLE.sub("", name) if role == "sample" else name


@dataclass
class SampleAbove:
    """The details of the sample whose results come next. No sample inherits another's."""

    of_report: Entry = field(default_factory=dict)
    """The dates on a page that names no sample, such as the cover."""
    of_page: Entry = field(default_factory=dict)
    """What a page says before it names its first sample."""
    own: Entry = field(default_factory=dict)
    fresh: Entry = field(default_factory=dict)
    """What has been said since the last result."""
    listed: dict[str, Entry] = field(default_factory=dict)
    """The details in lists of samples, by the lab's number."""
    last_row: Entry = field(default_factory=dict)
    """Those in the row above, in a table that has columns for them."""
    earlier: list[Entry] = field(default_factory=list)
    """The samples that have had results."""
    recalled: Entry = field(default_factory=dict)
    """The one of those that has just been named again."""
    is_page_named: bool = False
    is_named_by_id: bool = False
    """Whether the last name came after `Sample ID`, which may be the lab's or the client's."""

    def turn_page(self) -> None:
        if not self.is_page_named and not self.own:
            self.of_report |= {role: self.of_page[role] for role in DATE_ROLES & {*self.of_page}}
        self.of_page, self.is_page_named = {}, False

    def take(self, details: list[PdfDetail]) -> None:
        said: Entry = {}
        for role, label, text in details:
            if role == "label":
                role = self._role_of_name(label, text, said)
            if role in SAMPLE_ROLES and (text or role not in said):
                said[role] = text
        if any(self.fresh.get(role, said[role]) != said[role] for role in _NAMES if role in said):
            self.forget()  # The sample before had no results.
        self.is_page_named |= any(said.get(role) for role in _NAMES)
        if not self.is_page_named:
            self.of_page |= said
        self.fresh |= said

    def _role_of_name(self, label: str, name: str, said: Entry) -> str:
        """Beside another name, a `Sample ID` is the lab's number. If first, it must look so."""
        holder = self.fresh if self.fresh.get("label") else said
        first, was_id = holder.get("label", ""), self.is_named_by_id
        is_id = is_a(label, "either_name")
        if first in ("", name):
            self.is_named_by_id = is_id
        elif is_id:
            return "sample"
        elif was_id and "sample" not in said | self.fresh and _LAB_NUMBER.search(first):
            holder["sample"] = holder.pop("label")
            self.is_named_by_id = False
        elif was_id and "description" in words(label):
            return ""
        return "label"

    def take_list(self, samples: list[list[PdfDetail]]) -> None:
        """One row that names no sample is more of the details around it."""
        for details in samples:
            said = {role: text for role, _, text in details if role in SAMPLE_ROLES}
            if len(samples) == 1 and not said.keys() & NAMING_ROLES:
                self.take(details)
            elif "sample" in said:
                self.listed[said["sample"]] = said

    def with_listed(self, entry: Entry) -> Entry:
        """A result, with whatever only a list of samples says of its own."""
        listed = self.listed.get(entry.get("sample", ""), {})
        return entry | {role: text for role, text in listed.items() if not entry.get(role)}

    def filled_down(self, entry: Entry, head: Head) -> Entry:
        """A sample's details, or a group's name, may be printed only in its first row."""
        for roles in (SAMPLE_ROLES, {"context"}):
            printed = {column.role for column in head.having(*roles)}
            if printed & entry.keys():
                self.last_row |= {role: entry.get(role, "") for role in printed}
            entry = {role: self.last_row.get(role, "") for role in printed} | entry
        return entry

    def is_new(self) -> bool:
        """Whether what was said since the last result is about another sample."""
        said = {role: text for role, text in self.fresh.items() if role in NAMING_ROLES}
        return any(_bare(role, self.own.get(role, "")) != _bare(role, said[role]) for role in said)

    def is_named_and_dated(self) -> bool:
        said = {role for role, text in self.fresh.items() if text}
        return bool(said & NAMING_ROLES and said & DATE_ROLES)

    def is_known(self) -> bool:
        """Whether this page has named a sample or a site."""
        return self.is_page_named or bool(self.of_page.get("site"))

    def recall(self) -> bool:
        """Whether the names just given are an earlier sample's. Of two such, neither is taken."""
        names = {role: self.fresh[role] for role in NAMING_ROLES if self.fresh.get(role)}
        alike = [each for each in self.earlier if names and names.items() <= each.items()]
        identities = {tuple(map(each.get, ("sample", *DATE_ROLES))) for each in alike}
        self.recalled = alike[-1] if len(identities) == 1 else {}
        return bool(alike)

    def forget(self) -> None:
        self.own, self.fresh, self.recalled = {}, {}, {}

    def settled(self) -> Entry:
        kept = self.of_page if self.is_new() else self.own
        is_another = any(self.fresh.get(role) for role in DATE_ROLES) or any(
            self.fresh.get(role, text) != text for role, text in self.recalled.items()
        )
        self.own = kept | ({} if is_another else self.recalled) | self.fresh
        if self.fresh:
            self.earlier.append(self.own)
        self.fresh, self.recalled = {}, {}
        return self.of_report | self.of_page | self.own

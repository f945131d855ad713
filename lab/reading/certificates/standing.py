"""What holds for a result because of the lines above it: its sample and its group."""

import re
from dataclasses import dataclass, field

from lab.common.text import words
from lab.reading.certificates.columns import Head
from lab.reading.certificates.entries import Entry
from lab.reading.certificates.labels import PdfDetail, Said
from lab.reading.certificates.wording import has_a, is_a, is_title
from lab.reading.layouts.headings import DATE_ROLES, NAMING_ROLES, SAMPLE_ROLES, Headings
from lab.reading.layouts.table import nearest

_OF_A_TEST = {"method", "analysed", "unit", "fraction", "analyte", "context"}
_NAMES = ("label", "sample")
_BOTTLE = re.compile(r"(?<=\d)[-. ]?[A-Z]{1,2}$")
"""The letter by which a lab tells a sample's bottles apart, as in `A1407-01B`."""
_METHOD_CODE = re.compile(r"\d{3}")
"""What makes a label the start of a title, as in `EPA 200.7: Dissolved Metals`."""


def _bare(role: str, name: str) -> str:
    return _BOTTLE.sub("", name) if role == "sample" else name


def _group(titles: list[str]) -> str:
    """The last title that names a group of analytes, or else the last."""
    naming = [title for title in titles if has_a(title, "group")]
    return nearest(naming[-1], " / ".join(naming[-2:-1])) if naming else "".join(titles[-1:])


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
    is_page_named: bool = False

    def turn_page(self) -> None:
        if not self.is_page_named and not self.own:
            self.of_report |= {role: self.of_page[role] for role in DATE_ROLES & {*self.of_page}}
        self.of_page, self.is_page_named = {}, False

    def take(self, details: list[PdfDetail]) -> None:
        said: Entry = {}
        for role, label, text in details:
            if role == "label" and (said | self.fresh).get(role) and words(label) == "sample id":
                role = "label" if (said | self.fresh)[role] == text else "sample"
            if role in SAMPLE_ROLES and (text or role not in said):
                said[role] = text
        if any(self.fresh.get(role, said[role]) != said[role] for role in _NAMES if role in said):
            self.fresh, self.own = {}, {}  # The sample before had no results.
        self.is_page_named |= any(said.get(role) for role in _NAMES)
        if not self.is_page_named:
            self.of_page |= said
        self.fresh |= said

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

    def forget(self) -> None:
        self.own, self.fresh = {}, {}

    def settled(self) -> Entry:
        self.own = (self.of_page if self.is_new() else self.own) | self.fresh
        self.fresh = {}
        return self.of_report | self.of_page | self.own


@dataclass
class GroupAbove:
    """The group of analytes, and the method, that the next results stand under."""

    headings: Headings
    outer: str = ""
    """From the titles above the table's head."""
    inner: str = ""
    """From those between its rows."""
    details: Entry = field(default_factory=dict)
    titles: list[str] = field(default_factory=list)
    fresh: Entry = field(default_factory=dict)
    opening: list[str] = field(default_factory=list)
    """The titles at the top of the last page of results, which the next may only repeat."""
    left_over: list[str] = field(default_factory=list)
    """A title under the last results of the page before."""
    is_top_of_page: bool = True
    is_afterword: bool = False

    def turn_page(self) -> None:
        """A title at the foot of a page is its rows' on the next."""
        after_results = [] if self.is_top_of_page else self.titles
        self.left_over = [title for title in after_results if has_a(title, "group")][-1:]
        self.forget()
        self.is_top_of_page = True

    def forget(self) -> None:
        """Drop what has been said since the last result."""
        self.titles, self.fresh, self.is_afterword = [], {}, False

    def take(self, said: Said) -> None:
        if any(detail.role in _NAMES for detail in said.details):
            self.is_afterword = False
        for title in filter(is_title, said.titles):
            self.is_afterword = is_a(title, "afterword")
            if not self.is_afterword:
                self.titles.append(title)
        for role, label, text in said.details:
            if role in _OF_A_TEST and text and not self.is_afterword:
                self.fresh[role] = text
            if text and (role == "analyte" or (not role and _METHOD_CODE.search(label))):
                self.titles.append(text)

    def start_table(self, *, same_sample: bool) -> None:
        """A table that runs over from the page before stays in its group."""
        new = self.titles
        if self.is_top_of_page and same_sample:
            new = [title for title in new if has_a(title, "group") and title not in self.opening]
        if self.is_top_of_page:
            self.opening = self.titles
            if same_sample and not new:
                new = self.titles = self.left_over
        if new or not same_sample or self.fresh.items() - self.details.items():
            self.outer, self.inner, self.details = _group(self.titles), "", self._said()
        self.forget()
        self.is_top_of_page = False

    def _said(self) -> Entry:
        """A table with a row for each sample has its analyte as a title."""
        analytes = [title for title in self.titles if self.headings.analyte(title)]
        return ({"analyte": analytes[-1]} if analytes else {}) | self.fresh

    def settled(self, *, same_sample: bool) -> Entry:
        if not same_sample:
            self.inner = ""
        if self.titles or self.fresh:
            self.inner = _group(self.titles) or ("" if "method" in self.fresh else self.inner)
            kept = {} if "method" in self.fresh else self.details
            self.details = kept | self._said()
        self.titles, self.fresh = [], {}
        context = nearest(self.inner, self.outer) if self.inner else self.outer
        return {"context": context} | self.details

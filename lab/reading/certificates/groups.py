"""What holds for a result because of the titles above it: its group and its method."""

import re
from dataclasses import dataclass, field

from lab.reading.certificates.entries import Entry
from lab.reading.certificates.labels import Said
from lab.reading.certificates.wording import has_a, is_a, is_title
from lab.reading.layouts.headings import Headings
from lab.reading.layouts.table import nearest

_OF_A_TEST = {"method", "analysed", "unit", "fraction", "analyte", "context"}
_METHOD_CODE = re.compile(r"\d{3}")
"""What makes a label the start of a title, as in `EPA 200.7: Dissolved Metals`."""


def _group(titles: list[str]) -> str:
    """The last title that names a group of analytes, or else the last."""
    naming = [title for title in titles if has_a(title, "group")]
    return nearest(naming[-1], " / ".join(naming[-2:-1])) if naming else "".join(titles[-1:])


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
        if any(detail.role in ("label", "sample") for detail in said.details):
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

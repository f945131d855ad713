"""Stretches of a certificate that hold no sample's results: quality control, and summaries."""

import re
from dataclasses import dataclass

from lab.common.text import words
from lab.reading.certificates.labels import Said
from lab.reading.certificates.wording import is_a, is_title
from lab.vocabulary import mentions, says

CONTROL = "lab quality control"
SUMMARY = "a summary of results that are given in full elsewhere"
LIMITS = "a table of limits"

_PARTS = re.compile(r" [-–—] |[()]")
"""What divides a title such as `Batch B123 - Blank`."""


def _is_control_sample(title: str) -> bool:
    """Whether a title, or a part of it, names a blank, a spike or the like.

    >>> _is_control_sample("Batch B123 - Blank"), _is_control_sample("Blank Street outfall")
    (True, False)
    """
    parts = (title, *_PARTS.split(title))
    return any(is_a(part, "control_sample") or says(part, "control_title") for part in parts)


@dataclass
class Aside:
    """It lasts from its title until a sample is named and dated, or one is named again."""

    reason: str = ""
    holds_for_page: bool = False
    has_figures: bool = False
    is_in_doubt: bool = False
    """Whether a title such as `Analytical Results` has come since its last title."""

    def turn_page(self) -> None:
        """A title with no figure under it was none. It may have been a signer's."""
        if not self.has_figures:
            self.reason = ""
        self.holds_for_page = False

    def begins_with(self, said: Said) -> bool:
        """Take in a line, and say whether it is such a stretch's title."""
        titles = said.titles if len(said.titles) < 4 else []
        titles = titles + [text for _, label, text in said.details if "section" in words(label)]
        is_a_key = len(titles) > 1 and len(titles[0]) < 5  # MB   Method Blank
        for title in filter(is_title, filter(None, titles)):
            is_report = is_a(title, "control_report") or is_a(title, "summary")
            if is_report or (_is_control_sample(title) and not is_a_key):
                if is_a(title, "summary"):
                    self.reason = SUMMARY
                else:
                    self.reason = LIMITS if mentions(title, "about_limits") else CONTROL
                self.holds_for_page |= is_report
                self.has_figures = self.is_in_doubt = False
                return True
            if self.reason == CONTROL and self.has_figures and is_a(title, "more_results"):
                self.holds_for_page, self.is_in_doubt = False, True
        return False

    def may_end_by_name(self) -> bool:
        return self.reason == CONTROL and self.has_figures and not self.holds_for_page

    def meet_sample(self) -> None:
        if self.has_figures and not self.holds_for_page:
            self.reason, self.is_in_doubt = "", False

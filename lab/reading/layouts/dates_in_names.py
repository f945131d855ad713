"""A date that is part of a sample's name, such as `MH-1 2025-05-06`, where no other is given."""

import re
from dataclasses import replace

from lab.common.text import words
from lab.reading.layouts.table import RoleTable
from lab.reading.parsing.dates import looks_like_date

_DATE = re.compile(
    r"(?<![^\W_])(?=("
    r"\d{4}([-/._])\d\d?\2\d\d?"  # 2025-05-06
    r"|20\d{6}"  # 20250506
    r"|\d\d?([-/.])\d\d?\3(?:\d{4}|(?<=[/.])\d\d)"  # 6/5/25, but not the lab's number 10-12-14
    r"|\d\d?[- ]?[^\W\d_]{3,9}[- ]?\d{4}|\d\d?-[^\W\d_]{3,9}-\d\d"  # 6 May 2025, 6-May-25
    r"|[^\W\d_]{3,9}\.? \d\d?,? \d{4}"  # May 6, 2025
    r")(?![^\W_]))"
)
_TIME = re.compile(r"(?i) [012]?\d:[0-5]\d(:[0-5]\d)?( ?[ap]m)?\b")
"""The ` 9:40 am` that may follow the date."""


def split_date(name: str) -> tuple[str, str]:
    """A name without its date, and that date. A name with two is left whole.

    >>> split_date("MH-1 (6 May 2025)"), split_date("MH-1_20250506"), split_date("MH-1")
    (('MH-1', '6 May 2025'), ('MH-1', '20250506'), ('MH-1', ''))
    """
    dates = [found for found in _DATE.finditer(name) if looks_like_date(_spelled(found))]
    if len(dates) != 1:
        return name, ""
    start, end = dates[0].span(1)
    time = found[0] if (found := _TIME.match(name, end)) else ""
    end += len(time)
    parts = name[:start].rstrip(" _-–,(["), name[end:].lstrip(" _-–,)]")
    return " ".join(filter(None, parts)), _spelled(dates[0]) + time


def _spelled(found: re.Match[str]) -> str:
    return found[1].replace("_", "-")


def dated_by_names(table: RoleTable) -> RoleTable | None:
    """The table with dates, if most of its rows have one in the name of their site or sample.

    A lab's number is passed over: its date is usually the day on which the bottle came in.
    """
    for role in ("site", "label", "sample"):
        parts = table[role].map(split_date)
        has_date = parts.where(lambda part: part[1] and re.search(r"[^\W\d_]", part[0]))
        if 2 * has_date.sum() <= len(has_date) or _is_the_labs(table, role):
            continue
        columns = {"date": parts.map(lambda part: part[1])}
        if role != "sample":  # It may serve as the site, which is the same on every day.
            columns[role] = parts.map(lambda part: part[0])
        warning = (
            f"{table.understood.source.at()}: there is no column of dates, so they were taken "
            f'from names such as "{table[role].only(has_date).values[0]}"'
        )
        return replace(table.having(columns), warnings=(*table.warnings, warning))
    return None


def _is_the_labs(table: RoleTable, role: str) -> bool:
    headings = (use.heading for use in table.understood.columns if use.role == role)
    return role == "sample" and any(words(heading) != "sample" for heading in headings)

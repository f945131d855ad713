"""A cell that names a day, a month, a quarter or a span, as a list of volumes has."""

import re

from lab.common.text import folded
from lab.reading.parsing.dates import Calendar, ends_of, month_number

_PLAIN = re.compile(r"(?i)\d{4}(-\d\d|-?q\d)?|.*\d(\.\.| to )\d.*")  # 2025-Q2, 2025-01..2025-03
_QUARTERS = (
    re.compile(r"[qt](?P<quarter>[1-4])[-/ ]?(?P<year>\d{4})"),  # q2 2025
    re.compile(r"(?P<year>\d{4})[/ ][qt](?P<quarter>[1-4])"),  # 2025 t2
)
_MONTHS = (
    re.compile(r"(?P<year>(19|20)\d\d)[-/ .m]?(?P<month>\d\d|(?<!\d)\d|[a-z]{3,9})\.?"),  # 202506
    re.compile(r"(?P<month>\d\d?)[-/ .](?P<year>\d{4})"),  # 06/2025
    re.compile(r"(?P<month>[a-z]{3,9})[-/ .,']{0,3}(?P<year>\d{4}|\d\d)"),  # jun-25
)


def _month_or_quarter(text: str) -> str:
    """In its plain form, or nothing if it is neither.

    >>> [_month_or_quarter(text) for text in ("202506", "06/2025", "Jun-25", "Q2 2025", "2025 T2")]
    ['2025-06', '2025-06', '2025-06', '2025-Q2', '2025-Q2']
    """
    for spelling in _QUARTERS:
        if found := spelling.fullmatch(folded(text)):
            return f"{found['year']}-Q{found['quarter']}"
    for spelling in _MONTHS:
        found = spelling.fullmatch(folded(text))
        if found and 1 <= (month := month_number(found["month"])) <= 12:
            century = "20" if len(found["year"]) == 2 else ""
            return f"{century}{found['year']}-{month:02}"
    return ""


def period_text(calendar: Calendar, text: str) -> str:
    """A day, a month or a span in ISO form. A period that is already plain stays as it is.

    >>> period_text(Calendar(), "May 18-19, 2025"), period_text(Calendar(), "2025-01..2025-03")
    ('2025-05-18..2025-05-19', '2025-01..2025-03')
    """
    if len(ends := ends_of(text)) == 2:
        return "..".join(period_text(calendar, end) for end in ends)
    if _PLAIN.fullmatch(text):
        return text
    if period := _month_or_quarter(text):
        return period
    moment = calendar.moment(text)
    return moment.day.isoformat() if moment else ""

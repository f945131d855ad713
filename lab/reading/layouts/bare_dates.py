"""A column that is headed only `Date` or `Date/Time`. It may hold the days of analysis."""

from contextlib import suppress
from datetime import date

from lab.common.advice import IN_A_PROFILE
from lab.common.problems import InputError
from lab.reading.layouts.headings import Headings, RoleColumns
from lab.reading.layouts.repeated_headers import HeadedBlock
from lab.reading.parsing.dates import Calendar
from lab.vocabulary import mentions, says


def is_bare(heading: str, headings: Headings) -> bool:
    """
    >>> is_bare("Date/Time", headings), is_bare("Date sampled", headings)
    (True, False)
    """
    return says(heading, "vague_label") and not headings.chosen(heading)


def _days(text: str) -> set[date]:
    days = set()
    for calendar in (Calendar("dmy"), Calendar("mdy")):
        with suppress(InputError):
            if moment := calendar.moment(text):
                days.add(moment.day)
    return days


def are_other_days(one: str, other: str) -> bool:
    """Whether two texts are dates that differ, whichever of day and month comes first.

    >>> are_other_days("6/7/25", "June 7, 2025"), are_other_days("6/7/25", "6/9/25")
    (False, True)
    """
    days, others = _days(one), _days(other)
    return bool(days and others) and days.isdisjoint(others)


def beside_labelled_date(
    block: HeadedBlock, roles: RoleColumns, headings: Headings
) -> tuple[RoleColumns, tuple[str, ...]]:
    """A long table's roles under a line such as `Date collected: 2025-06-17`, and any warning.

    After the analytes, a bare column dates their tests. Before them, it may be a log's.
    """
    header, labelled = block.grid.row(block.header), block.details.get("date")
    bare = {role: roles[role][0] for role in ("date", "time") if role in roles}
    bare = {role: number for role, number in bare.items() if is_bare(header[number], headings)}
    if not (labelled and "date" in bare and mentions(labelled.label, "sampling")):
        return roles, ()
    if bare["date"] > roles["analyte"][0]:
        kept = {role: numbers for role, numbers in roles.items() if role not in bare}
        return kept | {"other_date": [*roles.get("other_date", ()), bare["date"]]}, ()
    cells = block.grid.part(block.header + 1).column(bare["date"]).compacted().values
    if not any(are_other_days(cell, labelled.text) for cell in cells):
        return roles, ()
    place = block.grid.source.at(block.grid.number(block.header))
    warning = (
        f'{place}: the column "{header[bare["date"]]}" was taken for the date of sampling, though '
        f'"{labelled.label}" gives {labelled.text}; if it is another date, give it the role '
        '"other_date" ' + IN_A_PROFILE
    )
    return roles, (warning,)

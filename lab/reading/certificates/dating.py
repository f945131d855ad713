"""Whether a column that is headed only `Date` or `Date/Time` dates the sample, or the test."""

from lab.common.advice import IN_A_PROFILE
from lab.common.problems import InputError
from lab.reading.certificates.columns import Head, PdfColumn
from lab.reading.certificates.entries import Entry
from lab.reading.layouts.bare_dates import are_other_days, is_bare
from lab.reading.layouts.headings import DATE_ROLES, Headings


def is_of_tests(column: PdfColumn, head: Head, headings: Headings, *, is_labelled: bool) -> bool:
    """It is after an analyte's result, and after its name too if a label dates the sample."""
    if column.role not in ("date", "time") or not is_bare(column.box.text, headings):
        return False
    if len(head.samples) > 1 and not head.having("analyte"):
        return False  # Each row is a sample, with several tests.
    after = [each.box.left < column.box.left for each in head.having("analyte", "value")]
    return any(after) if is_labelled else all(after)


def without_dates_of_tests(entry: Entry, labelled: Entry, head: Head, headings: Headings) -> Entry:
    """A row's entry, given what labels say of its sample. A bare column never beats a label."""
    is_labelled = any(labelled.get(role) for role in DATE_ROLES)
    for column in head.having("date", "time"):
        heading, role, text = column.box.text, column.role, entry.get(column.role, "")
        advice = f'name the role of the column "{heading}" ' + IN_A_PROFILE
        if is_of_tests(column, head, headings, is_labelled=is_labelled):
            if role == "date" and not is_labelled:
                raise InputError(f'"{text}" may be the date of sampling or of the test; ' + advice)
            evidence = {"other_date": text} if role == "date" and text else {}
            entry = evidence | entry | {role: labelled.get(role, "")}
        elif is_bare(heading, headings) and are_other_days(text, labelled.get(role, "")):
            both = f'"{labelled[role]}" and "{text}"'
            raise InputError(f"the date of sampling is given as both {both}; " + advice)
    return entry

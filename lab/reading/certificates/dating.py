"""Whether a column that is headed only `Date` or `Date/Time` dates the sample, or the test."""

from lab.common.advice import IN_A_PROFILE
from lab.common.problems import InputError
from lab.reading.certificates.columns import Head
from lab.reading.certificates.entries import Entry
from lab.reading.layouts.bare_dates import are_other_days, is_bare
from lab.reading.layouts.headings import DATE_ROLES, Headings


def without_dates_of_tests(entry: Entry, labelled: Entry, head: Head, headings: Headings) -> Entry:
    """A row's entry, given what labels say of its sample. A bare column never beats a label.

    After an analyte's result it is the test's, and so it is after its name if a label gives the
    date. Before both it is the sample's, and has to agree with the label.
    """
    is_labelled = any(labelled.get(role) for role in DATE_ROLES)
    of_test = [column.box.left for column in head.having("analyte", "value")]
    has_many_tests = len(head.samples) > 1 and not head.having("analyte")
    entry = dict(entry)
    for column in head.having("date", "time"):
        if not (is_bare(column.box.text, headings) and column.role in entry):
            continue
        after = [left < column.box.left for left in of_test]
        if not has_many_tests and (all(after) or (any(after) and is_labelled)):
            text = entry.pop(column.role)
            if column.role == "date":
                entry.setdefault("other_date", text)
        elif are_other_days(entry[column.role], labelled.get("date", "")):
            raise InputError(
                f'the date of sampling is given as both "{labelled["date"]}" and '
                f'"{entry[column.role]}"; name the role of the column "{column.box.text}" '
                + IN_A_PROFILE
            )
    return entry

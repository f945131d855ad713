"""Rows that give only the utility's own number for a sample take its site and date from the plan.

Sample,Analyte,Result,Unit
PS26-0042,BOD,800,mg/L
"""

from itertools import chain

from lab.reading.columns import combine
from lab.reading.layouts.headings import DATE_ROLES
from lab.reading.layouts.table import RoleTable, joined
from lab.reading.request import FindPlanned
from lab.records import Sample
from lab.sample_numbers import looks_like_ours, our_number, our_numbers

_NAMES = ("sample", "label", "other_sample", "site")


def with_planned_details(table: RoleTable, find: FindPlanned | None) -> RoleTable:
    """Only what a row cannot be read without is filled in, and never over what it says."""
    if find is None or (all(table["site"].values) and all(table["date"].values)):
        return table
    numbers = our_numbers(chain.from_iterable(table[role].values for role in _NAMES))
    if not numbers:
        return table
    planned = find(numbers)

    def plan_of(*names: str) -> Sample | None:
        return next(filter(None, map(planned.get, map(our_number, names))), None)

    names = [table[role] for role in _NAMES]
    plans = combine(plan_of, *names)
    dates = combine(joined, *(table[role] for role in sorted(DATE_ROLES)))
    return table.having(
        {
            "site": combine(_site, plans, table["site"], table["label"]),
            "date": combine(_date, plans, table["date"], dates),
            "fault": combine(_fault, plans, dates, table["fault"], *names),
        }
    )


def _site(plan: Sample | None, site: str, label: str) -> str:
    """A client's ID other than our number serves as the site, as in any file."""
    names_a_site = site or (label and not our_number(label))
    return site if plan is None or names_a_site else plan.site


def _date(plan: Sample | None, date: str, any_dates: str) -> str:
    return date if plan is None or any_dates else plan.date.isoformat()


def _fault(plan: Sample | None, any_dates: str, fault: str, *names: str) -> str:
    number = next(filter(looks_like_ours, names), "")
    if plan or any_dates or not number:
        return fault
    return joined(fault, f"there is no planned sample {number}; check the number")

"""A notice's own words: plain text with a few named blanks, which is never evaluated."""

import re
from collections.abc import Mapping

from sqlalchemy import select
from sqlmodel import col

from lab import InputError, Problem
from overstrength.store.tables import NoticeDefaults
from overstrength.store.work import Snapshot, required

BLANKS = ("{business}", "{account}", "{sites}", "{reply_by}", "{utility}")

FOR_INFORMATION = "We are writing to tell you of what we measured at {sites}."
"""What a notice starts from when none of its results is known to be outside a limit."""

_USUAL = (
    "Wastewater at {sites} was outside the discharge limits, as set out below.\n\n"
    "Please find the cause and correct it. Tell us by {reply_by} what the cause was, and what you "
    "have done or will do to keep it from happening again."
)
_USUAL_REPLY_DAYS = 10
_LONGEST = 6000
_BLANK = re.compile(r"\{[^{}]*\}")  # "{reply_by}"


def defaults_of(snapshot: Snapshot) -> NoticeDefaults:
    latest = select(NoticeDefaults).order_by(col(NoticeDefaults.id).desc()).limit(1)
    usual = NoticeDefaults(wording=_USUAL, signatory="", reply_days=_USUAL_REPLY_DAYS)
    return snapshot.session.scalar(latest) or usual


def checked_wording(wording: str) -> str:
    """A mistyped blank is refused, or it would go out to the customer as it stands."""
    wording = required(wording, "the wording")
    if len(wording) > _LONGEST:
        raise InputError(Problem("Wording", f"is longer than {_LONGEST:,} characters"))
    known = ", ".join(BLANKS)
    for blank in _BLANK.findall(wording):
        if blank not in BLANKS:
            raise InputError(Problem("Wording", f"{blank} is not one of the blanks: {known}"))
    if {"{", "}"} & set(_BLANK.sub("", wording)):
        raise InputError(Problem("Wording", f"a brace stands alone; the blanks are {known}"))
    return wording


def filled_in(wording: str, values: Mapping[str, str]) -> str:
    """In one pass, so that a business's name is never read as a blank."""

    def value(blank: re.Match[str]) -> str:
        if text := values[blank[0]]:
            return text
        raise InputError(Problem("Wording", f"there is nothing to put in {blank[0]}"))

    return _BLANK.sub(value, checked_wording(wording))

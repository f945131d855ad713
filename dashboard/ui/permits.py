"""Permits, their limits and duties, inspections and maintenance, as rows of tables."""

from collections import Counter
from collections.abc import Mapping
from datetime import date

from dashboard.ui import words
from dashboard.ui.attachments import file_links
from dashboard.ui.blocks import facts, notice
from dashboard.ui.markup import Html, badge, joined, stacked
from dashboard.ui.sheets import Cells
from lab import analyte_name
from lab.display_units import DisplayUnits
from overstrength.limit_tables import limit_text
from overstrength.views.account_duties import AccountDuty
from overstrength.views.checkups import CheckupLine
from overstrength.views.duties import DUTY_TITLES
from overstrength.views.permit_records import PermitFile
from overstrength.views.permits import GrantedPermit

_TONES = {
    "in force": "good",
    "satisfactory": "good",
    "expires soon": "warn",
    "needs correction": "warn",
    "expired": "bad",
    "violation found": "bad",
    "not started": "info",
}
_LAPSES_SHOWN = 4


def status(word: str) -> Html:
    return badge(words.sentence_case(word), _TONES.get(word, "plain"))


def permit_facts(permit: PermitFile, advice: str) -> None:
    """`advice` says what to do about one that wants renewing."""
    record = permit.record
    if permit.state == "expires soon":
        notice("warn", f"This permit expires on {words.day(record.ends)}. {advice}")
    if permit.state == "expired":
        notice("warn", f"This permit expired on {words.day(record.ends)}, unrenewed. {advice}")
    facts(
        {
            "Status": status(permit.state),
            "Class": record.permit_class,
            "First day": words.day(record.starts),
            "Last day": words.day(record.ends),
            "Why it ends": record.ended_because,
            "Files": file_links(permit.files),
        }
    )


def limit_row(granted: GrantedPermit, subjects: Mapping[str, str], units: DisplayUnits) -> Cells:
    limit = granted.permit
    on_the_bylaws_basis = subjects.get(limit.analyte, limit.title)
    return {
        "Site": limit.site,
        "Analyte": limit.title if limit.basis else on_the_bylaws_basis,
        "Limit": limit_text(limit, units),
        "From": words.day(limit.start),
        "To": words.day(limit.end),
        "Status": status("revoked") if granted.revoked else "",
    }


def duty_row(line: AccountDuty) -> Cells:
    duty = line.duty
    handed_in = f"Due {words.counted(duty.days_after, 'day')} after" if duty.days_after else ""
    when = words.sentence_case(duty.frequency) or f"By {words.day(duty.deadline)}"
    return {
        "Duty": stacked(DUTY_TITLES[duty.kind], analyte_name(duty.analyte), line.site),
        "Whose": duty.owed_by.capitalize(),
        "How often": stacked(when, handed_in),
        "From": words.day(duty.starts),
        "To": "" if line.ends == date.max else words.day(line.ends),
        "So far": _so_far(line),
    }


def _so_far(line: AccountDuty) -> Html:
    """The counts, over the latest periods that were not met in time."""
    counts = Counter(state for _, state in line.so_far)
    lapses = [f"{each.span.words}: {state}" for each, state in line.so_far if state != "met"]
    summary = ", ".join(f"{count:,} {state}" for state, count in counts.items())
    return stacked(summary, *lapses[-_LAPSES_SHOWN:])


def checkup_row(checkup: CheckupLine) -> Cells:
    void = stacked(status("void"), checkup.voided_because) if checkup.voided_because else None
    return {
        "Day": words.day(checkup.day),
        "Site": checkup.site,
        "By": stacked(checkup.done_by, checkup.entered_by and f"Entered by {checkup.entered_by}"),
        "Outcome": checkup.outcome and status(checkup.outcome),
        "Notes" if checkup.outcome else "What was done": checkup.notes,
        "Files": file_links(checkup.files),
        "Status": joined(void),
    }

"""What is due, as a row of a table."""

from datetime import date

from dashboard.ui import words
from dashboard.ui.markup import Html, badge, joined, link, stacked
from dashboard.ui.sheets import Cells
from lab import analyte_name
from limits.duties import Occasion, OccasionState
from overstrength.views.duties import NOW, DueLine

_STATES: dict[OccasionState, tuple[str, str]] = {
    "met": ("Done", "good"),
    "met late": ("Done late", "warn"),
    "due": ("Due", "info"),
    "overdue": ("Overdue", "bad"),
    "missed": ("Missed", "bad"),
    "excused": ("Excused", "info"),
}


def due_row(line: DueLine, *, whose: bool = True, linked: bool = True) -> Cells:
    """An account's own page needs no `whose`, and only an officer can follow the links."""
    names = ", ".join(holder.name for holder in line.holders)
    business = words.account_links(line.holders) if linked else names
    return {
        "Business": business if whose and line.holders else "",
        "Site": line.site,
        "What": stacked(line.what, ", ".join(map(analyte_name, line.analytes))),
        "Why": stacked(_reason(line, linked), line.frequency),
        "Due": stacked(due_by(line), *(f"{number} is on its way" for number in line.on_its_way)),
    }


def due_by(line: DueLine) -> Html:
    if line.due_on == NOW:
        return badge("Now", "warn")
    return joined(words.day(line.due_on), " ", badge("Overdue", "bad") if line.is_overdue else None)


def occasion_state(occasion: Occasion, today: date) -> Html:
    return badge(*_STATES[occasion.state(today)])


def _reason(line: DueLine, linked: bool) -> object:
    if line.exceedance_id and linked:
        return link(line.reason, "exceedances", exceedance=line.exceedance_id)
    return line.reason

"""The means that are held for one account."""

from dashboard.ui import words
from dashboard.ui.forms import form
from dashboard.ui.pickers import pick_period
from dashboard.ui.tables import table
from overstrength.access import Actor
from overstrength.store.database import Database
from overstrength.views.holds import holds_of
from overstrength.workflows.holds import hold_means, release_hold


def show(db: Database, actor: Actor, code: str) -> None:
    table(
        (
            {"Means of": words.day(h.since), "Until": words.day(h.until) or "Still held"}
            for h in holds_of(db, actor, code)
        ),
        "The running means apply. None is held.",
    )
    period = pick_period(db, actor, "hold period")
    with form(f"hold {code}", border=False) as this:
        match this.pressed("Hold this period’s means", "Release after this period"):
            case "Hold this period’s means":
                hold_means(db, actor, code, period)
                this.done(f"The means of {period.words} are held.")
            case "Release after this period":
                release_hold(db, actor, code, period)
                this.done(f"The running means apply again after {period.words}.")

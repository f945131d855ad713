"""The resamples that are due, and how the latest came out."""

from functools import partial

from dashboard.ui import words
from dashboard.ui.blocks import section
from dashboard.ui.duties import due_row
from dashboard.ui.findings import named
from dashboard.ui.markup import badge, link, stacked
from dashboard.ui.tables import Cells, listing
from lab import analyte_name
from overstrength.access import Actor, Role
from overstrength.store.database import Database
from overstrength.views.duties import find_due
from overstrength.views.resamples import RECENT_DAYS, ResampleLine, find_resampled

_OUTCOMES = {True: ("Passed", "good"), False: ("Failed", "bad"), None: ("Not settled", "warn")}


def show(db: Database, actor: Actor) -> None:
    linked = Role.OFFICER in actor.roles
    section("Due")
    listing(
        partial(find_due, db, actor, kinds=("resample",)),
        partial(due_row, linked=linked),
        "No resample is waited for.",
    )
    section("Reported")
    listing(
        partial(find_resampled, db, actor),
        partial(_reported_row, linked=linked),
        f"None that was due in the last {RECENT_DAYS} days has been reported.",
    )


def _reported_row(line: ResampleLine, *, linked: bool) -> Cells:
    resample, sample = line.resample, line.resample.sample
    values = (
        named(analyte_name(result.analyte), words.measured(result, line.units))
        for result in resample.results
    )
    why = f"After exceedance {line.exceedance_id}"
    return {
        "Business": ", ".join(holder.name for holder in line.holders),
        "Site": sample.site,
        "Sample": stacked(sample.id, words.day(sample.date)),
        "Result": ", ".join(values),
        "Why": link(why, "exceedances", exceedance=line.exceedance_id) if linked else why,
        "Outcome": stacked(
            badge(*_OUTCOMES[resample.passed]), "Taken late" if resample.late else ""
        ),
    }

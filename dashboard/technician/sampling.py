"""Which sites need sampling, and why."""

from collections import defaultdict
from collections.abc import Iterable
from functools import partial

import streamlit as st

from dashboard.ui import words
from dashboard.ui.blocks import tabs, title
from dashboard.ui.markup import badge, joined, stacked, tag
from dashboard.ui.pickers import choice, search_box
from dashboard.ui.tables import Cells, listing, table
from lab import analyte_name
from overstrength.access import Actor
from overstrength.finding_words import days_words
from overstrength.store.database import Database
from overstrength.views.exceedances import ExceedanceLine, find_exceedances
from overstrength.views.sampling import SiteNeeds, find_sampling_due
from overstrength.views.workload import SAMPLING_NOTICE_DAYS, today
from surcharge.needs import SamplingNeed

_NOTHING_DUE = "No site is short of samples, or soon will be."
_HORIZONS = {
    f"Due within {SAMPLING_NOTICE_DAYS} days": SAMPLING_NOTICE_DAYS,
    "Short now": 0,
    "Every site": None,
}


def show(db: Database, actor: Actor) -> None:
    title("Sampling due", "What each site needs so that its strength can be billed.")
    parts = {"For billing": _for_billing, "Resamples": resamples}
    tabs("sampling", {name: partial(part, db, actor) for name, part in parts.items()})


def sites_due(sites: Iterable[SiteNeeds]) -> None:
    table(map(_site_row, sites), _NOTHING_DUE)


def resamples(db: Database, actor: Actor, at_most: int | None = None) -> None:
    now, empty = today(db), "No resample has been asked for."

    def row(line: ExceedanceLine) -> Cells:
        overdue = line.resample_due is not None and line.resample_due < now
        return {
            "Site": stacked(line.finding.site, *(holder.name for holder in line.holders)),
            "Why": stacked(line.finding, days_words(line.finding, words.day)),
            "Resample by": joined(
                words.day(line.resample_due), " ", badge("Overdue", "bad") if overdue else None
            ),
        }

    load = partial(find_exceedances, db, actor, order="resample")
    if at_most:
        table(map(row, load().rows[:at_most]), empty)
    else:
        listing(load, row, empty)


def _for_billing(db: Database, actor: Actor) -> None:
    left, right = st.columns([2, 1])
    with left:
        search = search_box("Site or business", "sampling search")
    with right:
        days = choice("Show", _HORIZONS, "sampling horizon")
    listing(partial(find_sampling_due, db, actor, days, search), _site_row, _NOTHING_DUE)


def _site_row(site: SiteNeeds) -> Cells:
    analytes_by_need: dict[str, list[str]] = defaultdict(list)
    for need in site.needs:
        analytes_by_need[_need_words(need)].append(analyte_name(need.analyte))
    needs = [
        tag("div", stacked(wanted, ", ".join(dict.fromkeys(names))))
        for wanted, names in analytes_by_need.items()
    ]
    is_short = any(need.missing for need in site.needs)
    return {
        "Site": stacked(site.site, site.description),
        "Samples": badge("Short", "warn") if is_short else badge("Enough for now", "good"),
        "Needs": joined(*needs),
    }


def _need_words(need: SamplingNeed) -> str:
    if not need.missing:
        return f"The mean lapses on {words.day(need.lapses_on)}"
    return need.missing + (f", next after {words.day(need.next_after)}" if need.next_after else "")

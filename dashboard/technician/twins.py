"""Two samples that may be one bottle: merging them, or saying that they are two."""

from collections import defaultdict

import streamlit as st

from dashboard.ui import words
from dashboard.ui.blocks import nothing_yet, paragraph, section
from dashboard.ui.forms import form
from dashboard.ui.markup import link, stacked
from dashboard.ui.tables import Cells, table
from lab import Result, analyte_name
from overstrength.access import Actor
from overstrength.ledger.imports.approvals import set_aside_by_merging
from overstrength.ledger.imports.comparing import listed
from overstrength.ledger.samples.twins import Bottle, Twins
from overstrength.store.database import Database
from overstrength.views.results import find_twins
from overstrength.workflows.samples import mark_distinct, merge_samples

_AT_A_TIME = 10
_KEEP_FIRST, _KEEP_SECOND = "Merge, keeping the first", "Merge, keeping the second"


def show(db: Database, actor: Actor) -> None:
    if not (twins := find_twins(db, actor)):
        nothing_yet("No two samples look like one bottle.")
        return
    paragraph(
        "Each pair may be one bottle, which counts twice until it is merged. Where the two differ, "
        "what the kept one says stands. Either decision can be withdrawn.",
        quiet=True,
    )
    for pair in twins[:_AT_A_TIME]:
        settle(db, actor, pair)
    if later := twins[_AT_A_TIME:]:
        paragraph(f"{words.counted(len(later), 'earlier pair')} to come.", quiet=True)


def settle(db: Database, actor: Actor, pair: Twins) -> None:
    first, second = pair.first, pair.second
    section(f"Are {first.sample.id} and {second.sample.id} one bottle?", first.sample.site)
    with form(f"twins {first.id} {second.id}") as this:
        table([_row("First", first), _row("Second", second)])
        reason = st.text_input("How you know")
        shown = this.shown(pair)
        pressed = this.pressed(_KEEP_FIRST, _KEEP_SECOND, "They are two bottles")
        if not pressed:
            return
        if pressed in (_KEEP_FIRST, _KEEP_SECOND):
            kept, other = shown.first, shown.second
            if pressed == _KEEP_SECOND:
                kept, other = other, kept
            seen = set_aside_by_merging(other, kept)
            outcome = merge_samples(db, actor, other.id, kept.id, reason, seen)
            news = "Merged. The bottle counts once."
        else:
            outcome = mark_distinct(db, actor, first.id, second.id, reason)
            news = "Noted. Both samples count."
        if outcome.pending:
            news = "Noted. It takes effect once someone else approves it."
        this.done(news, outcome.notes)


def _row(which: str, bottle: Bottle) -> Cells:
    sample = bottle.sample
    by_analyte: dict[str, list[Result]] = defaultdict(list)
    for result in bottle.results:
        by_analyte[result.analyte].append(result)
    values = (f"{analyte_name(key)} {listed(results)}" for key, results in by_analyte.items())
    return {
        "Which": which,
        "Sample": stacked(link(sample.id, "imports", entry=bottle.first_import_id), sample.lab),
        "Date": stacked(words.day(sample.date), sample.end and f"{sample.end:%H:%M}"),
        "Kind": sample.kind.capitalize(),
        "Results": "; ".join(values),
    }

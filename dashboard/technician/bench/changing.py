"""Adding rows to a sheet, leaving rows out, and what has been changed on it."""

from itertools import pairwise

import streamlit as st

from dashboard.technician.bench.starting import other_sample, volumes_and_seed, waiting_samples
from dashboard.ui import words
from dashboard.ui.blocks import section
from dashboard.ui.forms import Form, folded_form, problems_shown
from dashboard.ui.markup import stacked
from dashboard.ui.pickers import choice
from dashboard.ui.tables import table
from lab.bench.cells import COLUMNS
from lab.bench.rows import OF_A_SAMPLE, BenchRole
from overstrength.access import Actor
from overstrength.ledger.bench.readings import TypedCell
from overstrength.ledger.bench.sheets import WHOLE_BATCH, StoredSheet
from overstrength.store.database import Database
from overstrength.store.tables import BenchEntry
from overstrength.workflows.bench import add_bench_rows, enter_readings, leave_out_rows


def add_rows(db: Database, actor: Actor, sheet: StoredSheet) -> None:
    this, test = Form(f"add rows {sheet.id}"), sheet.record.test
    roles = [role for role in BenchRole if sheet.test.is_incubated or role is not BenchRole.SEED]
    with st.expander("Add rows"):
        role = choice("For a", {role.capitalize(): role for role in roles}, this.key("role"))
        samples, other = [], None
        if role in OF_A_SAMPLE:
            analyses = filter(None, map(sheet.analysis, sheet.rows))
            here = {f"{sample.id} · {sample.site}": sample for sample, _ in analyses}
            chosen = st.multiselect("Samples on this sheet", list(here), key=this.key("here"))
            samples = [here[name] for name in chosen]
        if role is BenchRole.SAMPLE:
            samples += waiting_samples(db, actor, this, test)
            other = other_sample(db, actor, this)
        seeded = (sheet.text(line, "seed_ml") for line in sheet.rows if sheet.analysis(line))
        volumes, seed_ml = volumes_and_seed(this, test, usual_seed=next(seeded, ""))
        if st.button("Add", key=this.key("add")):
            with problems_shown():
                samples += other.chosen() if other else []
                add_bench_rows(db, actor, sheet.id, role, samples, volumes, seed_ml)
                this.done("The rows are added.")


def leave_out(db: Database, actor: Actor, sheet: StoredSheet) -> None:
    lines = {f"{line}. {sheet.row_name(line)}": line for line in sheet.rows}
    lines["The whole sheet"] = WHOLE_BATCH
    with folded_form("Leave rows out, or put them back", sheet.id) as this:
        chosen = [lines[name] for name in st.multiselect("Rows", list(lines), select_all=False)]
        reason = st.text_input("Reason for leaving out", placeholder="The bottle broke")
        match this.pressed("Leave out", "Put back"):
            case "Leave out":
                leave_out_rows(db, actor, sheet.id, chosen, reason)
                this.done("They are left out. Their readings stay on the sheet.")
            case "Put back" if chosen:
                enter_readings(db, actor, sheet.id, [TypedCell(n, "left_out", "") for n in chosen])
                this.done("They are back in the batch.")


def history(sheet: StoredSheet) -> None:
    changes = [pair for entries in sheet.history.values() for pair in pairwise(entries)]
    if changes := [(before, after) for before, after in changes if before.text]:
        section("Changed readings")
    table(
        {
            "Row": after.line or "Batch",
            "What": COLUMNS[after.heading].label,
            "Was": _entered(before),
            "Changed to": _entered(after),
        }
        for before, after in sorted(changes, key=lambda change: change[1].id)
    )


def _entered(entry: BenchEntry) -> str:
    return stacked(entry.text or "nothing", f"{entry.entered_by}, {words.moment(entry.entered_at)}")

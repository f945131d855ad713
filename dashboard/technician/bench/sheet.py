"""One bench sheet: its readings, what they come to, and reporting that."""

import streamlit as st

from dashboard.technician.bench import changing
from dashboard.technician.bench.readings import show_readings, type_readings
from dashboard.technician.bench.typing_in import cell_input, save_typed
from dashboard.technician.previews import confirm_revisions, outcome, show_tally
from dashboard.ui import words
from dashboard.ui.attachments import file_links
from dashboard.ui.blocks import actions, facts, notice, paragraph, section, title, warnings
from dashboard.ui.forms import Form, problems_shown
from dashboard.ui.markup import Html, badge, download, link, stacked
from dashboard.ui.tables import Cells, table
from lab import analyte_name
from lab.bench.cells import COLUMNS, OF_THE_BATCH
from lab.common.advice import on_a_page
from overstrength.access import Actor, Role
from overstrength.ledger.bench.adding import MOST_ROWS
from overstrength.ledger.bench.readings import TypedCell
from overstrength.ledger.bench.reporting import AnalysisLine
from overstrength.ledger.bench.sheets import WHOLE_BATCH, StoredSheet
from overstrength.store.database import Database
from overstrength.views.bench import SheetFile, preview_sheet, sheet_file
from overstrength.workflows.bench import enter_readings, report_sheet

_TONES = {"in progress": "info", "to report": "warn", "changed": "bad", "reported": "good"}


def state_badge(state: str) -> Html:
    text = "Changed since reported" if state == "changed" else words.sentence_case(state)
    return badge(text, _TONES.get(state, "plain"))


def show(db: Database, actor: Actor, sheet_id: int) -> None:
    with st.container():  # Always there, so that the boxes below keep their place and focus.
        save_typed(db, actor)
        file = sheet_file(db, actor, sheet_id)
        sheet, is_technician = file.sheet, Role.TECHNICIAN in actor.roles
        _heading(file)
    in_use = [cells for cells in sheet.rows.values() if not cells.get("left_out")]
    may_type = is_technician and not sheet.abandoned_because and len(in_use) <= MOST_ROWS
    _details(sheet, may_type=may_type)
    section("Readings", "Each box is saved as you leave it." if may_type else None)
    if may_type:
        type_readings(sheet)
    else:
        show_readings(sheet)
    if is_technician:
        changing.add_rows(db, actor, sheet)
        changing.leave_out(db, actor, sheet)
    if file.analyses:
        section("Results")
        table(_result_row(sheet, line) for line in file.analyses)
    if may_type:
        _choose_bounds(db, actor, sheet)
        _report(db, actor, file)
    changing.history(sheet)


def _heading(file: SheetFile) -> None:
    sheet = file.sheet
    name = f"{analyte_name(sheet.record.test)} bench sheet {sheet.id}"
    title(name, sheet.test.method, state_badge(file.state), back=("Bench", "bench"))
    actions(download("Bench sheet (PDF)", f"bench-sheet/{sheet.id}"), file_links(file.files))
    if sheet.abandoned_because:
        notice("warn", f"The whole sheet is left out: {sheet.abandoned_because}")


def _details(sheet: StoredSheet, *, may_type: bool) -> None:
    headings = [each for each in OF_THE_BATCH if sheet.test.is_incubated or each != "ended"]
    with st.container():
        if may_type:
            with st.grid(3):
                for heading in headings:
                    example = "" if heading == "analyst" else "YYYY-MM-DD hh:mm"
                    label = COLUMNS[heading].label
                    cell_input(sheet, WHOLE_BATCH, heading, label, "visible", example)
        else:
            facts({COLUMNS[each].label: sheet.text(WHOLE_BATCH, each) for each in headings})
        if problem := sheet.wrong.get(WHOLE_BATCH):
            notice("bad", words.sentence_case(on_a_page(problem)))


def _result_row(sheet: StoredSheet, line: AnalysisLine) -> Cells:
    (sample, test), worked, reported = line.analysis, line.finished, line.reported
    row = {
        "Sample": stacked(sample.id, f"{sample.site}, {words.day(sample.date)}"),
        "Result": worked and words.Figure(f"{worked.estimate.shown} mg/L"),
        "Working": _waiting(sheet, line),
        "Flags": "",
        "Status": state_badge(line.state),
    }
    if worked:
        checks = (f"{each.role.capitalize()}: {each.finding}" for each in worked.controls)
        row["Working"] = stacked(f"{analyte_name(test)}: {worked.estimate.working}", *checks)
    if worked and worked.flags:
        flags = (words.sentence_case(flag.message) for flag in worked.flags)
        row["Flags"] = stacked(badge("Check", "warn"), *flags)
    if reported:
        result = link(f"Reported as {reported.shown}", "results", result=reported.result_id)
        row["Status"] = stacked(row["Status"], result, words.sentence_case(reported.withheld))
    return row


def _waiting(sheet: StoredSheet, line: AnalysisLine) -> str:
    """Why a sample has no result."""
    if line.state == "left out":
        return ""
    if rows := sheet.waits_for(line.analysis):
        places = (f"row {row}" if row else "the batch’s times" for row in rows)
        return f"Waits for {', '.join(places)}"
    for row, why in sheet.batch.undecided.items():
        if sheet.analysis(row) == line.analysis and not sheet.abandoned_because:
            return words.sentence_case(on_a_page(why))
    return "Its rows are left out, but its result stands until you open it and void it"


def _choose_bounds(db: Database, actor: Actor, sheet: StoredSheet) -> None:
    for analysis, lines in sheet.open_to_choice().items():
        this = Form(f"bound {sheet.id} {lines[0]}")
        paragraph(f"No bottle of {analysis[0].id} counts. Report it as:")
        with st.container(horizontal=True):
            for label, sign in (("Less than", "<"), ("More than", ">")):
                if st.button(label, key=this.key(sign)):
                    cells = [TypedCell(line, "report", sign) for line in lines]
                    enter_readings(db, actor, sheet.id, cells)
                    this.done("Your choice is saved, and the result is flagged.")


def _report(db: Database, actor: Actor, file: SheetFile) -> None:
    sheet, this = file.sheet, Form(f"report sheet {file.sheet.id}")
    due = [line.due for line in file.analyses if line.due]
    if not due:
        return
    report = preview_sheet(db, actor, sheet.id)
    doubts = (f"{flag.result.sample.id}: {flag.message}" for flag in report.flags)
    warnings([*doubts, *map(on_a_page, report.warnings)])
    show_tally(report.tally)
    supersede = confirm_revisions(report, this.key("supersede"))
    seen = this.shown(sheet.last_entry)
    label = f"Report {words.counted(len(due), 'result')}"
    if withdrawn := [line.analysis[0].id for line in file.analyses if line.state == "withdrawn"]:
        advice = "Put the readings right, or leave the rows out, unless that was a mistake."
        notice("warn", f"Withdrawn with these very readings: {', '.join(withdrawn)}. {advice}")
    if st.button(label, type="secondary" if withdrawn else "primary", key=this.key("go")):
        with problems_shown():
            this.done(outcome(report_sheet(db, actor, sheet.id, seen, supersede)))

"""Finding a result, seeing its history, and putting it right."""

from functools import partial

import streamlit as st

import lab
from dashboard.common.bottles import show_result_bottles
from dashboard.technician import attachments, twins
from dashboard.technician.previews import as_typed
from dashboard.technician.site_units import UnitsAt, typed_flow, units_by_site, usual_first
from dashboard.ui import words
from dashboard.ui.blocks import Tile, facts, numbered, section, tiles, title, warnings
from dashboard.ui.forms import day_input, folded_form, form, needed
from dashboard.ui.markup import Html, badge, joined, link, stacked
from dashboard.ui.pickers import analyte_filter, choice, search_box
from dashboard.ui.tables import Cells, listing, table
from lab import Kind, Result, analyte_name
from lab.common.periods import Period
from lab.display_units import DisplayUnits
from lab.recognition import key_for
from lab.sample_numbers import our_number
from lab.units import Dimension
from overstrength.access import Actor, Role
from overstrength.ledger.days import ALWAYS
from overstrength.store.database import Database
from overstrength.store.tables import Import
from overstrength.views.analytes import own_analytes
from overstrength.views.results import ResultChange, ResultLine, find_results, result_file
from overstrength.views.settings import get_settings
from overstrength.workflows.results import correct_result, void_result
from overstrength.workflows.samples import SampleChanges, correct_sample

IMPORT_KINDS = {
    "import": "Imported",
    "entry": "Typed in",
    "correction": "Corrected",
    "void": "Voided",
    "review": "Sent by the customer",
    "report": "Self-reported",
    "details": "Sample corrected",
    "merge": "Samples merged",
    "distinct": "Marked as two bottles",
    "withdrawal": "Withdrawal asked for",
}
IMPORT_STATES = {"pending": "awaiting approval", "active": "in effect", "withdrawn": "withdrawn"}
_WAITS = " That takes effect once someone else approves it."


def show(db: Database, actor: Actor) -> None:
    if result_id := numbered("result"):
        _one(db, actor, result_id)
        return
    title("Results", "Open a result to see its history, or to correct it.")
    text, analytes, dates, flags = st.columns([3, 2, 2, 2])
    with text:
        search = search_box("Site, business or sample number", "results search")
    with analytes:
        analyte = analyte_filter("results analyte", own_analytes(db, actor))
    with flags:
        flagged = choice("Show", {"Everything": False, "Flagged only": True}, "results flagged")
    when = dates.text_input(
        "Day, month or year", key="results days", placeholder="2025-06", persist_state="session"
    )
    days = Period.parse(when) if when.strip() else ALWAYS
    listing(
        partial(find_results, db, actor, search, analyte, days, flagged=flagged),
        partial(result_row, units_by_site(db, actor)),
        "No results match. Widen the search, or import a lab’s file.",
    )


def result_row(units_at: UnitsAt, line: ResultLine) -> Cells:
    result, sample = line.result, line.result.sample
    flag = stacked(badge("Check", "warn"), *line.flags) if line.flags else None
    remarks = stacked(badge("Lab says", "warn"), result.remarks) if result.remarks else None
    not_billed = None if line.reach.billed else stacked(_standing(line), _why(line))
    return {
        "Analyte": link(analyte_name(result.analyte), "results", result=line.id),
        "Result": words.measured(result, units_at(sample.site)),
        "Site": sample.site,
        "Date": words.day(sample.date),
        "Sample": sample.id,
        "Kind": sample.kind.capitalize(),
        "Remarks": joined(not_billed, flag, remarks),
    }


def _standing(line: ResultLine) -> Html:
    """Only what a bill can take is said to count."""
    if line.result.withheld:
        return words.state(line.result.withheld)
    if line.reach.billed:
        return words.state("counts")
    return words.state("limits only" if line.reach.checked else "does not count")


def _why(line: ResultLine) -> str:
    return "" if line.result.withheld else words.sentence_case(line.reach.why_not)


def _one(db: Database, actor: Actor, result_id: int) -> None:
    file = result_file(db, actor, result_id)
    line, result, sample = file.line, file.line.result, file.line.result.sample
    units_at = units_by_site(db, actor)
    units = units_at(sample.site)
    title(
        f"{analyte_name(result.analyte)} at {sample.site}",
        f"Sample {sample.id}",
        words.day(sample.date),
        _standing(line),
        back=("Results", "results"),
    )
    tiles(Tile("Result", words.measured(result, units), "an estimate" if result.estimated else ""))
    warnings(line.doubts)
    planned = our_number(sample.id.removesuffix("-F"))
    facts(
        {
            "Not billed because": _why(line),
            "As written": as_typed(result),
            "From": result.place,
            "Sample also called": ", ".join(file.other_names),
            "Kind": sample.kind.capitalize(),
            "Collection started": sample.start and f"{sample.start:%Y-%m-%d %H:%M}",
            "Collection ended": sample.end and f"{sample.end:%Y-%m-%d %H:%M}",
            "Flow that day": sample.flow and units.volume_words(sample.flow, 3),
            "Collected by": sample.collector,
            "Custody": planned and link(planned, "awaiting", sample=planned),
            "Laboratory": sample.lab,
            "Analysed": words.day(result.analysed),
            "Analyst": result.analyst,
            "Method": result.method,
        }
    )
    show_result_bottles(db, actor, line.id)
    section("History")
    table(_change_row(change, units) for change in file.history)
    if file.sample_changes:
        section("The sample’s history")
        table(map(_sample_change_row, file.sample_changes))
    for pair in file.twins:
        twins.settle(db, actor, pair)
    if not sample.by_customer:
        if Role.TECHNICIAN in actor.roles and not result.withheld:
            _correct(db, actor, line, units)
        _correct_sample(db, actor, line, units)
        attachments.of_sample(db, actor, line.sample_id)
    if file.others:
        section("Also in this sample")
        table(result_row(units_at, other) for other in file.others)


def _change_row(change: ResultChange, units: DisplayUnits) -> Cells:
    entry, line = change
    what = IMPORT_KINDS[entry.kind]
    if entry.kind != "report":
        what = link(what, "imports", entry=entry.id)
    return {
        "When": words.moment(entry.entered_at),
        "What": stacked(what, entry.title),
        "By": entry.entered_by,
        "Value": line and link(words.measured(line.result, units), "results", result=line.id),
        "Now": line and _standing(line),
    }


def _sample_change_row(entry: Import) -> Cells:
    return {
        "When": words.moment(entry.entered_at),
        "What": stacked(link(IMPORT_KINDS[entry.kind], "imports", entry=entry.id), entry.title),
        "By": entry.entered_by,
        "Now": words.state(IMPORT_STATES[entry.state]),
    }


def _correct(db: Database, actor: Actor, line: ResultLine, units: DisplayUnits) -> None:
    section("Correct or void", "The old value stays on record, with your reason.")
    offered = _units_for(db, actor, line.result)
    waits = _WAITS if get_settings(db, actor).second_approval else ""
    with form(f"correct {line.id}") as this:
        value, unit, why = st.columns([1, 1, 3])
        text = value.text_input("Corrected value")
        chosen = unit.selectbox("Unit", usual_first(offered, units))
        reason = why.text_input("Reason")
        match this.pressed("Correct", "Void this result"):
            case "Correct":
                new_id = correct_result(db, actor, line.id, text, chosen, reason)
                this.done(f"The result is corrected.{waits}", result=new_id)
            case "Void this result":
                void_result(db, actor, line.id, reason)
                this.done(f"The result is voided.{waits}")


def _units_for(db: Database, actor: Actor, result: Result) -> list[str]:
    """The unit that it is in, and then those that its analyte can be checked in."""
    files = own_analytes(db, actor)
    own = [file.by_analyte[name].unit for file in files if (name := file.named(result.analyte))]
    return [result.unit, *(own or lab.entry_units(key_for(result.analyte)))]


def _correct_sample(db: Database, actor: Actor, line: ResultLine, units: DisplayUnits) -> None:
    sample = line.result.sample
    shown = (
        ""
        if sample.flow is None
        else units.figure(sample.flow, Dimension.VOLUME, 3).replace(",", "")
    )
    with folded_form("Correct the sample’s details", line.sample_id) as this:
        with st.grid(3):
            label = st.text_input("Sample number", sample.id)
            day = day_input("Collection ended on", sample.date)
            kinds = list(Kind)
            kind = st.selectbox("Kind", kinds, kinds.index(sample.kind), str.capitalize)
            site = st.text_input("Site", sample.site)
            collector = st.text_input("Collected by", sample.collector)
            laboratory = st.text_input("Laboratory", sample.lab)
            flow = st.text_input(f"Flow that day ({units.volume})", shown)
        reason = st.text_input("Reason for the change")
        if this.pressed("Correct the sample"):
            changes = SampleChanges(
                site=site,
                label=label.strip(),
                day=needed(day, "the date"),
                kind=kind,
                collector=collector.strip(),
                lab=laboratory.strip(),
            )
            if flow != shown:  # What is shown is rounded, so it is not read back.
                changes["flow"] = typed_flow(flow, units)
            outcome = correct_sample(db, actor, line.sample_id, reason, **changes)
            after = _WAITS if outcome.pending else " Its results are checked again."
            this.done(f"The sample is corrected.{after}")

"""What entering some results would do, shown before anything is stored."""

from functools import partial

import streamlit as st

from dashboard.technician.figure_counts import show_figures
from dashboard.technician.sample_words import names_of
from dashboard.technician.site_units import UnitsAt
from dashboard.ui import words
from dashboard.ui.blocks import Tile, section, tiles, warnings
from dashboard.ui.markup import badge, joined, stacked
from dashboard.ui.tables import Cells, long_table
from lab import COLUMN_ROLES, Flag, Reading, Result, Skipped, analyte_name
from lab.common.advice import on_a_page
from lab.reading.outcome import TableRead
from limits import Finding
from overstrength.ledger.imports.comparing import Revision
from overstrength.ledger.imports.report import ImportReport
from overstrength.ledger.imports.tally import AccountTally, Tally, Unbilled
from overstrength.ledger.planned_samples.matching import PlanMatch

_LAYOUTS = {
    "long": "A row for each result",
    "wide": "A row for each sample",
    "cross-tab": "A column for each sample",
    "samples": "A list of samples",
}


def show_preview(report: ImportReport, units_at: UnitsAt) -> None:
    reading = report.reading
    tiles(
        Tile("New results", report.added),
        Tile("Stored already", report.unchanged),
        Tile("Limit findings", len(report.findings)),
        Tile("To double-check", len(report.to_check)),
        Tile("Skipped", sum(each.count for each in reading.skipped)),
    )
    warnings(map(on_a_page, (*report.warnings, *reading.warnings)))
    show_figures(reading)
    _planned_samples(report)
    show_tally(report.tally)
    if report.findings:
        section("Limits")
        long_table("findings", report.findings, partial(_finding_row, units_at))
    if report.to_check:
        section("Worth a second look", "These are imported all the same, with their flags.")
        long_table("flags", report.to_check, _flag_row)
    _understanding(reading, units_at)


def _planned_samples(report: ImportReport) -> None:
    if report.matches:
        found = words.counted(len(report.matches), "planned sample")
        section(
            f"{found} found by our number", "They take their site, kind and times from the plan."
        )
        long_table("matches", report.matches, _match_row)


def _match_row(match: PlanMatch) -> Cells:
    sample = match.sample
    return {
        "Sample": stacked(sample.id, sample.client_id),
        "Site": sample.site,
        "Collected": stacked(words.day(sample.date), sample.kind.capitalize()),
        "Reported here": names_of(match.analytes),
        "Still missing": names_of(match.still_missing) or "Nothing",
    }


def show_tally(tally: Tally) -> None:
    """How many results will count, for whom, and why the rest will not."""
    if not (total := tally.counting + tally.not_counting):
        return
    section(
        f"{tally.counting:,} of {words.counted(total, 'result')} will count",
        f"{tally.billed:,} can enter a bill.",
    )
    long_table("shares", tally.shares, _share_row)
    long_table("unbilled", tally.unbilled, _unbilled_row)


def confirm_revisions(report: ImportReport, key: str) -> tuple[Revision, ...]:
    """Show what differs from the stored results, and give what is confirmed to supersede them.

    The tick belongs to the list above it. When that changes, it has to be given again.
    """
    if not report.revisions:
        return ()
    section("Different from what is stored", "The earlier values stay on record.")
    long_table("revisions", report.revisions, revision_row)
    key = f"{key} {hash(report.revisions)}"
    is_ticked = st.checkbox("These values supersede the stored ones", key=key)
    return report.revisions if is_ticked else ()


def outcome(report: ImportReport) -> str:
    if report.import_id is None:
        return "All of these results were stored already, so nothing was added."
    said = [f"Saved {words.counted(report.added, 'result')}."]
    if report.unchanged and not report.added:
        said = ["Saved. All of its results were stored already."]
    if report.amended:
        said.append(f"It gives new details for {words.counted(report.amended, 'stored sample')}.")
    if incomplete := sum(bool(match.still_missing) for match in report.matches):
        said.append(f"Tests are still awaited for {words.counted(incomplete, 'sample')}.")
    if left_out := report.tally.not_counting:
        said.append(f"{words.counted(left_out, 'result')} will not count.")
    if lost := report.reading.figures.not_understood:
        said.append(f"It leaves out {words.counted(lost, 'figure')} not understood.")
    if report.pending:
        said.append("It takes effect once someone else has approved it.")
    elif report.exceedances_opened:
        found = words.counted(report.exceedances_opened, "finding")
        said.append(f"{found} against the limits went to the compliance officer.")
    return " ".join(said)


def _understanding(reading: Reading, units_at: UnitsAt) -> None:
    section("How the files were understood")
    long_table("tables", reading.tables, _table_row)
    with st.expander("Every result, beside what the file says"):
        long_table("read", reading.results, partial(_result_row, units_at))
    if reading.skipped:
        with st.expander("What was skipped"):
            long_table("skipped", reading.skipped, _skipped_row)


def _table_row(table: TableRead) -> Cells:
    uses = (
        f"{column.heading} → {analyte_name(column.analyte) or COLUMN_ROLES[column.role]}"
        for column in table.columns
    )
    return {
        "Table": table.source.at(table.row),
        "Layout": _LAYOUTS[table.layout],
        "Columns": joined(*(joined(badge(use), " ") for use in uses)),
    }


def _result_row(units_at: UnitsAt, result: Result) -> Cells:
    sample = result.sample
    return {
        "Site": sample.site,
        "Sample": stacked(sample.id, sample.client_id, sample.kind.capitalize()),
        "Date": words.day(sample.date),
        "Analyte": analyte_name(result.analyte),
        "Result": words.measured(result, units_at(sample.site)),
        "In the file": stacked(as_typed(result), result.remarks, _analysis(result), result.place),
    }


def _analysis(result: Result) -> str:
    by = f" by {result.analyst}" if result.analyst else ""
    on = f" on {words.day(result.analysed)}" if result.analysed else ""
    return f"Analysed{by}{on}" if by or on else ""


def as_typed(result: Result) -> str:
    return f"{result.typed_name}: {result.typed_value} {result.typed_unit}".strip()


def _share_row(share: AccountTally) -> Cells:
    return {"For": f"{share.name} ({share.code})", "Results": words.quantity(share.results)}


def _unbilled_row(unbilled: Unbilled) -> Cells:
    example = unbilled.example
    return {
        "Not billed because": words.sentence_case(unbilled.why),
        "Standing": words.state("limits only" if unbilled.checked else "does not count"),
        "Such as": stacked(
            f"{analyte_name(example.analyte)} of {example.sample.id}", example.place
        ),
        "Results": words.quantity(unbilled.results),
    }


def _finding_row(units_at: UnitsAt, finding: Finding) -> Cells:
    return {
        "Site": finding.site,
        "Sample": stacked(finding.sample, words.day(finding.date)),
        "Finding": finding.shown_in(units_at(finding.site)),
        "Verdict": words.state(finding.status),
    }


def _flag_row(flag: Flag) -> Cells:
    return {"Site": flag.result.sample.site, "Why": flag.message, "Where": flag.result.place}


def _skipped_row(skipped: Skipped) -> Cells:
    what = on_a_page(skipped.reason)
    return {"Where": skipped.place, "What": what, "Count": words.quantity(skipped.count)}


def revision_row(revision: Revision) -> Cells:
    sample = revision.sample
    return {
        "Sample": stacked(sample.id, f"{sample.site}, {words.day(sample.date)}"),
        "What": words.sentence_case(revision.what),
        "Stored": words.Figure(revision.before),
        "Now": words.Figure(revision.after),
    }

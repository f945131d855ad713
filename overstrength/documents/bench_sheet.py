"""A bench sheet on paper: to write readings on, or as the record of a finished batch."""

from lab import analyte_name
from lab.bench.cells import COLUMNS, OF_THE_BATCH, headings_of
from lab.bench.workings import bottle_lines
from overstrength.access import Actor
from overstrength.documents import layout, parts
from overstrength.documents.layout import Story, heading, table, text
from overstrength.explain import TextTable
from overstrength.ledger.bench.sheets import WHOLE_BATCH, StoredSheet
from overstrength.ledger.settings import Settings
from overstrength.store.database import Database
from overstrength.views.bench import SheetFile, sheet_file
from overstrength.views.settings import get_settings

_TO_FILL_IN = "_" * 30


def bench_sheet_pdf(db: Database, actor: Actor, sheet_id: int) -> bytes:
    file, settings = sheet_file(db, actor, sheet_id), get_settings(db, actor)
    return layout.render(f"Bench sheet {sheet_id}", settings.utility, _story(settings, file))


def _story(settings: Settings, file: SheetFile) -> Story:
    sheet = file.sheet
    yield from parts.letterhead(settings, f"Bench sheet {sheet.id}")
    details = [
        (COLUMNS[each].label, sheet.text(WHOLE_BATCH, each) or _TO_FILL_IN)
        for each in OF_THE_BATCH
        if sheet.test.is_incubated or each != "ended"
    ]
    test = f"{analyte_name(sheet.record.test)} by {sheet.test.method}"
    yield layout.particulars([("Test", test), *details, ("Left out", sheet.abandoned_because)])
    yield from heading("Readings", minor=True)
    readings = _readings(sheet)
    yield table(readings, [2.2, *[1] * (len(readings.header) - 2), 3.6])
    if sheet.finished:
        yield from heading("Results", minor=True)
        yield table(_results(sheet), [2, 1, 1, 6], right=[2])
    for (sample, test), state, _, reported in file.analyses:
        if reported and state == "changed":
            what = f"{analyte_name(test)} of {sample.id} was reported as {reported.shown} mg/L"
            yield text(f"{what}, and the sheet has been changed since.")
    yield text(f"\nAnalyst {_TO_FILL_IN}   Checked by {_TO_FILL_IN}   Date {_TO_FILL_IN[:15]}")


def _readings(sheet: StoredSheet) -> TextTable:
    worked = bottle_lines(sheet.batch.rows.values(), sheet.batch.controls)
    outcomes = {e.row.number: f"{e.verdict.capitalize()}: {e.why}\n{e.working}" for e in worked}
    rows = []
    for line, cells in sheet.rows.items():
        reason = cells.get("left_out")
        outcome = f"Left out: {reason}" if reason else sheet.wrong.get(line, outcomes.get(line, ""))
        boxes = (cells.get(h, "") if h in headings_of(cells) else "–" for h in sheet.headings)
        name = f"{line}. {sheet.row_name(line)}\n{cells.get('site', 'Whole batch')}"
        rows.append([name, *boxes, outcome])
    return TextTable(["Row", *(COLUMNS[each].label for each in sheet.headings), "Working"], rows)


def _results(sheet: StoredSheet) -> TextTable:
    rows = [
        [
            f"{each.sample.id}\n{each.sample.site}, {each.sample.date}",
            analyte_name(each.test),
            each.estimate.shown,
            "\n".join([each.estimate.working, *(f"Flag: {flag.message}" for flag in each.flags)]),
        ]
        for each in sheet.finished.values()
    ]
    return TextTable(["Sample", "Test", "mg/L", "Working"], rows)

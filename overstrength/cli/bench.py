"""Working out a bench sheet."""

from dataclasses import asdict
from datetime import date
from typing import TYPE_CHECKING, Annotated

import typer

from overstrength.cli.files import (
    RESULT_COLUMNS,
    DatesOption,
    KindOption,
    ProfileOption,
    SiteOption,
    SkipOption,
    read_options,
    result_row,
)
from overstrength.cli.options import File
from overstrength.cli.output import (
    Format,
    FormatOption,
    say,
    show_csv,
    show_json,
    show_table,
    warn,
    warn_of_some,
)

if TYPE_CHECKING:
    from lab import Flag
    from lab.bench.files import WorkedSheet
    from lab.bench.workings import BottleLine


def bench(
    file: File,
    test: Annotated[str, typer.Option(help="Such as BOD, where the sheet names none.")] = "",
    site: SiteOption = "",
    kind: KindOption = None,
    dates: DatesOption = None,
    skip_bad_rows: SkipOption = False,
    profile: ProfileOption = "",
    form: FormatOption = Format.TABLE,
) -> None:
    """Work out BOD, CBOD, TSS or oil and grease from a bench sheet's readings."""
    from lab import quality_flags
    from lab.bench.files import sheets_in, work_out_sheet

    options = read_options(site, kind, "", dates, skip_bad_rows, profile)
    texts, skipped = sheets_in(file, options, test)
    sheets = [work_out_sheet(text, skip_bad_rows=skip_bad_rows) for text in texts]
    results = [result for sheet in sheets for result in sheet.results]
    skipped += (each for sheet in sheets for each in sheet.skipped)
    warnings = [warning for sheet in sheets for warning in sheet.warnings]
    flags = [flag for sheet in sheets for flag in sheet.flags]
    flags += quality_flags(results, today=date.today())
    if form is Format.JSON:
        show_json(
            {
                "results": [dict(zip(RESULT_COLUMNS, result_row(r), strict=True)) for r in results],
                "skipped": list(map(asdict, skipped)),
                "unknown": [],
                "warnings": warnings,
                "flags": list(map(_flag_json, flags)),
                "workings": list(map(_workings_json, sheets)),
            }
        )
    elif form is Format.CSV:
        show_csv(RESULT_COLUMNS, map(result_row, results))
    else:
        for sheet in sheets:
            _show_for_people(sheet)
    for note in (*skipped, *warnings):
        warn(str(note))
    warn_of_some(f"{flag.result.place}: check: {flag.message}" for flag in flags)


def _flag_json(flag: "Flag") -> dict[str, str]:
    return {"place": flag.result.place, "code": flag.code, "message": flag.message}


def _lines(sheet: "WorkedSheet") -> "list[BottleLine]":
    from lab.bench.workings import bottle_lines

    return bottle_lines(sheet.batch.rows.values(), sheet.batch.controls)


def _workings_json(sheet: "WorkedSheet") -> dict[str, object]:
    bottles = [
        {
            "row": line.row.number,
            "test": line.row.test,
            "role": line.row.role,
            "sample": line.row.sample.id if line.row.sample else "",
            "verdict": line.verdict,
            "why": line.why,
            "working": line.working,
        }
        for line in _lines(sheet)
    ]
    results = [
        {"sample": each.sample.id, "analyte": each.test, "working": each.estimate.working}
        for each in sheet.batch.samples
    ]
    controls = [
        {"row": each.row.number, "role": each.role, "passed": each.passed, "finding": each.finding}
        for each in sheet.batch.every_control
    ]
    place = sheet.text.source.at()
    return {"place": place, "bottles": bottles, "results": results, "controls": controls}


def _show_for_people(sheet: "WorkedSheet") -> None:
    from lab import analyte_name

    say(sheet.text.source.at(), "bold")
    bottles = (
        (
            line.row.number,
            line.row.role,
            line.row.sample.id if line.row.sample else "",
            line.poured,
            line.readings,
            f"{line.verdict}: {line.why}",
            line.working,
        )
        for line in _lines(sheet)
    )
    show_table(["Row", "Role", "Sample", "Contents", "Readings", "Verdict", "Working"], bottles)
    say()
    results = (
        (
            each.sample.site,
            each.sample.id,
            each.sample.date,
            analyte_name(each.test),
            each.estimate.shown,
            "; ".join([each.estimate.working, *(check.finding for check in each.controls)]),
        )
        for each in sheet.batch.samples
    )
    show_table(["Site", "Sample", "Date", "Analyte", "mg/L", "Working"], results, right=["mg/L"])

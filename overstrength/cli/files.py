"""The commands and options that deal with lab files."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, replace
from datetime import date
from enum import StrEnum
from pathlib import Path
from types import MappingProxyType
from typing import TYPE_CHECKING, Annotated

import typer

from overstrength import templates
from overstrength.cli.options import ForceOption
from overstrength.cli.output import (
    Format,
    FormatOption,
    say,
    show_json,
    show_rows,
    show_table,
    warn,
    working,
)
from overstrength.spreadsheets import Cell

if TYPE_CHECKING:
    import lab
    from lab.own_analytes import OwnAnalytes
    from lab.reading.figure_count import FigureCount
    from lab.reading.request import DateOrder

RESULT_COLUMNS = ("site", "sample", "date", "kind", "analyte", "qualifier", "value", "unit")

_MOST_LISTED = 20
_FLOW = "Flow (m³/d)"
_MOST_TABLE_ROWS = 2_000


class KindChoice(StrEnum):
    COMPOSITE = "composite"
    GRAB = "grab"


class DatesChoice(StrEnum):
    DMY = "dmy"
    MDY = "mdy"


SiteOption = Annotated[str, typer.Option("--site", help="The site, where a file gives none.")]
KindOption = Annotated[
    KindChoice | None,
    typer.Option(
        "--kind", case_sensitive=False, help="The kind of sample, where a file gives none."
    ),
]
UnitOption = Annotated[str, typer.Option("--unit", help="The unit, where a file gives none.")]
DatesOption = Annotated[
    DatesChoice | None,
    typer.Option("--dates", case_sensitive=False, help="Day first or month first, for 05/01/2025."),
]
SkipOption = Annotated[
    bool, typer.Option("--skip-bad-rows", help="List the rows that cannot be read, and go on.")
]
KeepOption = Annotated[
    list[str] | None,
    typer.Option("--keep", metavar="WORD", help="A status, sample type or name whose rows count."),
]
LeaveOutOption = Annotated[
    list[str] | None,
    typer.Option("--leave-out", metavar="WORD", help="One whose rows are not wanted."),
]
ProfileOption = Annotated[
    str, typer.Option("--profile", metavar="NAME|PATH", help="An import profile for these files.")
]


def _profile_file(path: Path) -> "lab.Profile":
    import lab
    from lab.common.rule_files import RuleFile

    profile = lab.load_profile(path)
    for warning in RuleFile.open(path).warnings:
        warn(warning)
    return profile


def _profile(reference: str, stored: Mapping[str, str]) -> "lab.Profile":
    from platformdirs import user_config_path

    import lab

    if reference in stored:
        return lab.parse_profile(stored[reference], reference)
    folder = user_config_path("overstrength") / "profiles"
    saved = {path.stem: path for path in folder.glob("*.toml")}
    if reference in saved:
        return _profile_file(saved[reference])
    if Path(reference).suffix or Path(reference).name != reference:  # lab.toml, or labs/ours
        return _profile_file(Path(reference))
    names = "".join(f"{name}, " for name in sorted({*stored, *saved}))
    raise lab.InputError(
        f'there is no profile "{reference}" (expected {names}the path of a .toml file, or the '
        f"name of one in {folder})"
    )


def _date_order(dates: str | None) -> "DateOrder | None":
    if not dates:
        return None
    return "dmy" if dates == DatesChoice.DMY else "mdy"


def read_options(
    site: str = "",
    kind: str | None = None,
    unit: str = "",
    dates: str | None = None,
    skip_bad_rows: bool = False,
    profile: str | Path | None = None,
    *,
    stored: Mapping[str, str] = MappingProxyType({}),
) -> "lab.ReadOptions":
    """The options as the reader takes them. `stored` holds profiles by name, as TOML."""
    import lab

    return lab.ReadOptions(
        site=site or "",
        kind=lab.Kind(kind) if kind else None,
        unit=unit or "",
        dates=_date_order(dates),
        skip_bad_rows=skip_bad_rows,
        profile=_profile(str(profile), stored) if profile else None,
    )


def with_words(
    options: "lab.ReadOptions", keep: list[str] | None, leave_out: list[str] | None
) -> "lab.ReadOptions":
    """The options with `--keep` and `--leave-out`, which come before the profile's own lists."""
    import lab

    if not (keep or leave_out):
        return options
    profile = options.profile or lab.Profile()
    return replace(options, profile=profile.deciding(keep or (), leave_out or ()))


def report(reading: "lab.Reading", *own: "OwnAnalytes") -> None:
    """Say on standard error what the files held besides results that can be used.

    `own` holds the analytes that the rules in hand define, whose names are not unknown.
    """
    names = [each for each in reading.unknown if not any(file.named(each.name) for file in own)]
    for skipped in reading.skipped:
        warn(str(skipped))
    for unknown in names[:_MOST_LISTED]:
        if unknown.objection:
            warn(
                f'"{unknown.name}" cannot be used: {unknown.objection} ({unknown.count:,} kept, '
                "but never checked or billed); a profile's [units] can give a missing unit"
            )
            continue
        close = " or ".join(unknown.suggestions)
        hint = f"; the nearest is {close}, and a profile can map it" if close else ""
        warn(
            f'"{unknown.name}" is not in the catalogue ({unknown.count:,} kept, but never '
            f"checked or billed unless a rule file defines it){hint}"
        )
    if rest := names[_MOST_LISTED:]:
        warn(f"{len(rest):,} more names are not in the catalogue")
    for warning in reading.warnings:
        warn(warning)
    if reading.figures.not_understood:
        warn(str(reading.figures))


def figures_json(figures: "FigureCount") -> dict[str, object]:
    return {"total": figures.total, **asdict(figures)}


def result_row(result: "lab.Result") -> tuple[Cell, ...]:
    """A result's cells, in the order of `RESULT_COLUMNS`."""
    sample = result.sample
    return (
        sample.site,
        sample.id,
        sample.date,
        sample.kind,
        result.analyte,
        result.qualifier,
        result.value,
        result.unit,
    )


def _results_table(
    results: "Sequence[lab.Result]",
) -> tuple[Sequence[str], Iterable[tuple[Cell, ...]]]:
    """Where any result has remarks, they are a last column."""
    if not any(result.remarks for result in results):
        return RESULT_COLUMNS, map(result_row, results)
    return (*RESULT_COLUMNS, "remarks"), ((*result_row(each), each.remarks) for each in results)


def _show_for_people(reading: "lab.Reading") -> None:
    for table in reading.tables:
        used = (use for use in table.columns if use.role != "ignore")
        columns = ", ".join(f"{use.heading} → {use.analyte or use.role}" for use in used)
        say(f"{table.source.at()}: {table.layout} layout", "bold")
        say(columns, "dim")
    say()
    header = ["Site", "Sample", "Date", "Kind", "Analyte", "Result", "Unit", "As typed", "Row"]
    shown = reading.results[:_MOST_TABLE_ROWS]
    rows = list(map(_row_for_people, shown))
    if any(result.sample.flow is not None for result in shown):
        header.append(_FLOW)
        rows = [(*row, result.sample.flow) for row, result in zip(rows, shown, strict=True)]
    show_table(header, rows, right=("Result", "Row", _FLOW))
    count = len(reading.results)
    summary = "1 result" if count == 1 else f"{count:,} results"
    if count > _MOST_TABLE_ROWS:
        summary += f"; the first {_MOST_TABLE_ROWS:,} are shown, and --format csv gives them all"
    say(f"\n{summary}")
    _show_figures(reading.figures)


def _show_figures(figures: "FigureCount") -> None:
    say(str(figures))
    rows = [
        (each.place, each.some_cells(3), each.count, each.taken_for, each.reason)
        for each in [*figures.left_over, *figures.passed_over][:_MOST_TABLE_ROWS]
    ]
    if rows:
        show_table(["Not read", "Cells", "Figures", "Taken for", "Why"], rows, right=("Figures",))


def _row_for_people(result: "lab.Result") -> tuple[Cell, ...]:
    from lab import analyte_name

    sample = result.sample
    return (
        sample.site,
        sample.id,
        sample.date,
        sample.kind,
        analyte_name(result.analyte),
        result.shown,
        result.unit,
        f"{result.typed_name}: {result.typed_value}",
        f"page {result.source.page}, line {result.row}" if result.source.page else result.row,
    )


def read(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="The lab's files.")],
    site: SiteOption = "",
    kind: KindOption = None,
    unit: UnitOption = "",
    dates: DatesOption = None,
    skip_bad_rows: SkipOption = False,
    profile: ProfileOption = "",
    keep: KeepOption = None,
    leave_out: LeaveOutOption = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """Show how lab files are understood, and which results look doubtful."""
    import lab

    options = read_options(site, kind, unit, dates, skip_bad_rows, profile)
    options = with_words(options, keep, leave_out)
    with working("Reading"):
        reading = lab.read(*files, options=options)
        flags = lab.quality_flags(reading.results, today=date.today())
    header, rows = _results_table(reading.results)
    if form is Format.JSON:
        show_json(
            {
                "results": [dict(zip(header, row, strict=True)) for row in rows],
                "skipped": list(map(asdict, reading.skipped)),
                "unknown": list(map(asdict, reading.unknown)),
                "warnings": reading.warnings,
                "flags": [
                    {"place": flag.result.place, "code": flag.code, "message": flag.message}
                    for flag in flags
                ],
                "figures": figures_json(reading.figures),
            }
        )
    elif form is Format.CSV:
        show_rows(form, "results", header, rows)
    else:
        _show_for_people(reading)
    report(reading)
    for flag in flags[:_MOST_TABLE_ROWS]:
        warn(f"{flag.result.place}: check: {flag.message}")
    if rest := flags[_MOST_TABLE_ROWS:]:
        warn(f"{len(rest):,} more results are doubtful; --format json lists them all")


def template(
    sheet: Annotated[
        templates.Sheet, typer.Argument(help="What the sheet is for.")
    ] = templates.Sheet.RESULTS,
    file: Annotated[
        Path | None, typer.Argument(help="A new .csv or .xlsx file. Without it, CSV is printed.")
    ] = None,
    force: ForceOption = False,
) -> None:
    """Write a blank sheet for results, accounts or volumes."""
    from lab import InputError, Problem
    from overstrength.whole_files import write_whole

    if file is None:
        say(templates.blank_csv(sheet).decode("utf-8-sig").strip())
        return
    by_suffix = {".csv": templates.blank_csv, ".xlsx": templates.blank_workbook}
    blank = by_suffix.get(file.suffix.lower())
    if blank is None:
        raise InputError(Problem(str(file), "should end in .csv or .xlsx"))
    write_whole(file, blank(sheet), force=force)
    say(f"Wrote {file}")

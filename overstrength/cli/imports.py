"""`import ...`: accounts, volumes and results into the database."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from overstrength.cli import files, lists
from overstrength.cli.options import (
    AsOption,
    ConfirmPdfOption,
    DbOption,
    File,
    ReasonOption,
    SupersedeOption,
    opened,
    upload,
)
from overstrength.cli.output import (
    Format,
    FormatOption,
    say,
    show_json,
    show_record,
    warn,
    warn_of_some,
    working,
)
from overstrength.cli.samples import tell
from overstrength.cli.volumes import volumes
from overstrength.spreadsheets import Cell

if TYPE_CHECKING:
    from overstrength.ledger.imports.report import ImportReport
    from overstrength.ledger.imports.tally import Tally
    from overstrength.ledger.planned_samples.matching import PlanMatch

app = typer.Typer(
    help="Bring accounts, volumes or results in: all or nothing.", no_args_is_help=True
)

ImportNumber = Annotated[int, typer.Argument(metavar="NUMBER", help="See `export imports`.")]

_MOST_ACCOUNTS = 10


app.command()(lists.accounts)
app.command()(volumes)


@app.command()
def results(
    paths: Annotated[list[Path], typer.Argument(metavar="FILE...")],
    preview: Annotated[
        bool, typer.Option("--preview", help="Say what would happen, and stop.")
    ] = False,
    supersede: SupersedeOption = False,
    confirm_pdf: ConfirmPdfOption = False,
    go_by: Annotated[
        Literal["plan", "file"] | None,
        typer.Option(help="Which is right, where a file and a planned sample disagree."),
    ] = None,
    site: files.SiteOption = "",
    kind: files.KindOption = None,
    unit: files.UnitOption = "",
    dates: files.DatesOption = None,
    skip_bad_rows: files.SkipOption = False,
    profile: files.ProfileOption = "",
    keep: files.KeepOption = None,
    leave_out: files.LeaveOutOption = None,
    db: DbOption = None,
    user: AsOption = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """Store lab files and their results, and check them against the limits."""
    from lab.common.problems import Problem, attempt, refuse
    from overstrength.ledger.imports.pdfs import CONFIRM_THE_PDF, from_pdfs
    from overstrength.views.imports import preview_import
    from overstrength.views.rules import list_profiles
    from overstrength.workflows.imports import import_results

    database, actor = opened(db, user)
    stored = list_profiles(database, actor) if profile else {}
    options = files.read_options(site, kind, unit, dates, skip_bad_rows, profile, stored=stored)
    options = files.with_words(options, keep, leave_out)
    problems: list[Problem] = []
    uploads = [found for path in paths if (found := attempt(problems, upload, path))]
    refuse(problems)
    with working("Reading") as progress:
        if preview:
            report = preview_import(database, actor, uploads, options, go_by=go_by)
        else:
            report = import_results(
                database,
                actor,
                uploads,
                options,
                supersede=supersede,
                confirm_pdf=confirm_pdf,
                progress=progress,
                go_by=go_by,
            )
    _warn_of(report)
    _warn_of_unbilled(report.tally, kind_was_given=bool(options.settled().kind))
    if preview and not confirm_pdf and from_pdfs(report.reading):
        warn("To store the results from a PDF, " + CONFIRM_THE_PDF + ".")
    if preview:
        _show(form, report, "preview")
    else:
        _show(form, report, "awaiting approval" if report.pending else "stored")


def _show(form: Format, report: "ImportReport", state: str) -> None:
    tally = report.tally
    record: dict[str, Cell] = {
        "added": report.added,
        "unchanged": report.unchanged,
        "revised": len(report.revisions),
        "doubtful": len(report.to_check),
        "findings": len(report.findings) or report.exceedances_opened,
        "import": report.import_id,
        "state": state,
        "amended": report.amended,
        "counting": tally.counting,
        "billable": tally.billed,
        "not_counting": tally.not_counting,
    }
    shares = tally.shares
    if form is Format.JSON:
        accounts = [{"account": s.code, "name": s.name, "results": s.results} for s in shares]
        unbilled = [
            {"results": each.results, "why": each.why, "checked": each.checked}
            for each in tally.unbilled
        ]
        figures = files.figures_json(report.reading.figures)
        planned = [
            {"sample": m.sample.id, "site": m.sample.site, "missing": m.still_missing}
            for m in report.matches
        ]
        details = {
            "accounts": accounts,
            "unbilled": unbilled,
            "figures": figures,
            "planned": planned,
        }
        show_json(record | details)
        return
    named = [f"{s.code} {s.name} ({s.results:,})" for s in shares[:_MOST_ACCOUNTS]]
    if more := len(shares[_MOST_ACCOUNTS:]):
        named.append(f"and {more:,} more")
    show_record(
        form, record | {"accounts": ", ".join(named), "figures": str(report.reading.figures)}
    )


def _warn_of(report: "ImportReport") -> None:
    files.report(report.reading)
    warn_of_some(report.warnings)
    warn_of_some(map(_matched, report.matches))
    warn_of_some(report.conflicts)
    warn_of_some(report.unknown_sites.values())
    warn_of_some(f"{revision.place}: {revision}" for revision in report.revisions)
    warn_of_some(f"{flag.result.place}: check: {flag.message}" for flag in report.flags)
    warn_of_some(f"{finding.results[0].place}: {finding}" for finding in report.findings)


def _matched(match: "PlanMatch") -> str:
    from lab import analyte_name

    sample, missing = match.sample, ", ".join(map(analyte_name, match.still_missing))
    found = f"{sample.id} is the planned {sample.kind} at {sample.site} on {sample.date}"
    return f"{found}; still missing: {missing or 'nothing'}"


def _warn_of_unbilled(tally: "Tally", *, kind_was_given: bool) -> None:
    warn_of_some(tally.unbilled)
    if not tally.of_unknown_kind:
        return
    if not kind_was_given:
        warn(
            "To settle the kind, import the same file with --kind composite or --kind grab, even "
            "if it is stored already. Nothing is stored twice."
        )
    warn(
        "Where the file has a word of its own for the kind, --kind does not overrule it: map the "
        "word under [kinds] in a --profile, or use `overstrength sample correct`."
    )


@app.command("profile")
def store_profile(
    path: File,
    name: Annotated[str, typer.Option(help="By default, the file's own name.")] = "",
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Keep an import profile in the database, for --profile to name."""
    from lab.common.rule_files import RuleFile
    from overstrength.workflows.rules import save_profile

    file = RuleFile.open(path)
    save_profile(*opened(db, user), name or path.stem, file.text)
    warn_of_some(file.warnings)
    say(f"Stored the profile {name or path.stem}")


@app.command()
def approve(number: ImportNumber, db: DbOption = None, user: AsOption = None) -> None:
    """Let what someone else entered, changed or withdrew take effect."""
    from overstrength.workflows.imports import approve_import

    warn_of_some(approve_import(*opened(db, user), number).notes)
    say(f"Approved import {number}")


@app.command()
def withdraw(
    number: ImportNumber, reason: ReasonOption, db: DbOption = None, user: AsOption = None
) -> None:
    """Take back an import, a correction or a merge. It stays on record."""
    from overstrength.workflows.imports import withdraw_import

    tell(withdraw_import(*opened(db, user), number, reason), f"Withdrew import {number}")


app.command()(lists.lists)
app.command("withdraw-list")(lists.withdraw_list)

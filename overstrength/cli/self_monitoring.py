"""`report ...`: customers' self-monitoring reports, from entering one to the decision on it."""

from collections.abc import Iterable
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from overstrength.cli import files
from overstrength.cli.options import (
    AsOption,
    ConfirmPdfOption,
    DbOption,
    PeriodOption,
    ReasonOption,
    day,
    opened,
    upload,
)
from overstrength.cli.output import Format, FormatOption, say, show_record, show_rows, warn

if TYPE_CHECKING:
    from overstrength.store.tables import ReportState

app = typer.Typer(help="Enter and decide customers' self-monitoring reports.", no_args_is_help=True)

ReportId = Annotated[int, typer.Argument(metavar="ID", help="See `report list`.")]
TrialOption = Annotated[bool, typer.Option("--dry-run", help="Only say what it would do.")]


class ReportStateChoice(StrEnum):
    SUBMITTED = "submitted"
    ACCEPTED = "accepted"
    RETURNED = "returned"


@app.command("list")
def list_reports(
    account: Annotated[str, typer.Option(help="Only this account's.")] = "",
    state: ReportStateChoice | None = None,
    db: DbOption = None,
    user: AsOption = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """List reports, with those that await a decision first."""
    from overstrength.views.paging import ALL_PAGES
    from overstrength.views.self_monitoring import find_reports

    wanted: ReportState | None = state.value if state else None
    found = find_reports(*opened(db, user), account=account, state=wanted, page=ALL_PAGES)
    rows = [
        (r.id, r.holder.code, str(r.period), r.received_on, r.state, r.reason) for r in found.rows
    ]
    show_rows(form, "reports", ("id", "account", "period", "received", "state", "reason"), rows)


@app.command()
def enter(
    account: str,
    period: PeriodOption,
    signer: Annotated[str, typer.Option(help="Who certified it.")],
    title: Annotated[str, typer.Option(help="Their job title.")],
    lab_files: Annotated[list[Path] | None, typer.Argument(metavar="[FILE]...")] = None,
    received: Annotated[str | None, typer.Option(help="The day it came; today by default.")] = None,
    no_discharge: Annotated[
        bool, typer.Option("--no-discharge", help="It has no results.")
    ] = False,
    attach: Annotated[list[Path] | None, typer.Option(help="A file to keep with it.")] = None,
    corrects: Annotated[int | None, typer.Option(help="The returned report it replaces.")] = None,
    note: str = "",
    site: files.SiteOption = "",
    kind: files.KindOption = None,
    unit: files.UnitOption = "",
    dates: files.DatesOption = None,
    confirm_pdf: ConfirmPdfOption = False,
    db: DbOption = None,
    user: AsOption = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """Enter a report that came on paper or by email, with its lab files."""
    from lab.common.periods import Period
    from overstrength.ledger.self_monitoring.drafts import Certification, ReportDraft
    from overstrength.views.self_monitoring import report_file
    from overstrength.workflows.self_monitoring import submit_report

    draft = ReportDraft(
        account,
        Period.parse(period),
        lab_files=[upload(path) for path in lab_files or ()],
        options=files.read_options(site, kind, unit, dates),
        confirm_pdf=confirm_pdf,
        other_files=[upload(path) for path in attach or ()],
        no_discharge=no_discharge,
        note=note,
        corrects=corrects,
    )
    database, actor = opened(db, user)
    number = submit_report(database, actor, draft, Certification(signer, title), day(received))
    file = report_file(database, actor, number)
    for line in (*file.record.reading_notes.splitlines(), *file.still_due):
        warn(line)
    show_record(form, {"report": number})


@app.command()
def show(
    report_id: ReportId,
    db: DbOption = None,
    user: AsOption = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """Show a report's results, with any limits that they are outside."""
    from overstrength.views.self_monitoring import report_file

    file = report_file(*opened(db, user), report_id)
    record = file.record
    if form is Format.TABLE:
        say(f"Report {record.id} · {' '.join(file.holder)} · {file.period.words} · {record.state}")
        say(f"Received {record.received_on}; certified by {record.signer}, {record.signers_title}")
        for line in filter(
            None, ("No discharge" if record.no_discharge else "", record.note, record.reason)
        ):
            say(line)
    rows = [
        (r.sample.site, r.sample.id, r.sample.date, r.analyte, r.shown, r.unit, _listed(findings))
        for r, _, findings, *_ in file.results
    ]
    header = ("site", "sample", "date", "analyte", "value", "unit", "findings")
    show_rows(form, "results", header, rows)


def _listed(findings: Iterable[object]) -> str:
    return "; ".join(map(str, findings))


@app.command()
def accept(
    report_id: ReportId,
    reason: ReasonOption = "",
    dry_run: TrialOption = False,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Accept a report, so that its results are checked against limits."""
    from overstrength.workflows.self_monitoring import accept_report, preview_acceptance

    if dry_run:
        _say_effects("Nothing is changed yet.", preview_acceptance(*opened(db, user), report_id))
        return
    effects = accept_report(*opened(db, user), report_id, reason)
    _say_effects(f"Report {report_id} is accepted.", effects)


@app.command("return")
def send_back(
    report_id: ReportId, reason: ReasonOption, db: DbOption = None, user: AsOption = None
) -> None:
    """Return a report to the customer, to be corrected."""
    from overstrength.workflows.self_monitoring import return_report

    return_report(*opened(db, user), report_id, reason)
    say(f"Report {report_id} is returned.")


@app.command("take-back")
def take_back(
    report_id: ReportId,
    reason: ReasonOption,
    dry_run: TrialOption = False,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Return a report that was accepted, and withdraw its results."""
    from overstrength.workflows.self_monitoring import preview_taking_back, take_back_report

    if dry_run:
        _say_effects("Nothing is changed yet.", preview_taking_back(*opened(db, user), report_id))
        return
    outcome = take_back_report(*opened(db, user), report_id, reason)
    if outcome.pending:
        say(f"Report {report_id} stands until another officer takes it back too.")
    else:
        _say_effects(f"Report {report_id} is taken back.", [*outcome.notes])


def _say_effects(outcome: str, effects: list[str]) -> None:
    for line in (outcome, *(effects or ["No exceedance or issued bill changes."])):
        say(line)

"""`export ...`: the records, for people and for other systems."""

from collections.abc import Iterator
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from overstrength.cli.options import AsOption, DbOption, ForceOption, OutputOption, opened, save
from overstrength.cli.output import Format, FormatOption, show_json, show_rows, show_table, warn
from overstrength.spreadsheets import Cell, csv_text, workbook

if TYPE_CHECKING:
    from overstrength.access import Actor
    from overstrength.store.database import Database
    from overstrength.views.exports import Export, Selection


class Exported(StrEnum):
    RESULTS = "results"
    FINDINGS = "findings"
    BILLS = "bills"
    BILLING = "billing"
    VOLUMES = "volumes"
    CHARGES = "charges"
    REVIEWS = "reviews"
    IMPORTS = "imports"
    AUDIT = "audit"


def export(
    records: Annotated[
        Exported, typer.Argument(help="`billing` has each line of each bill; see `post`.")
    ],
    account: Annotated[str, typer.Option(help="Only this account's.")] = "",
    period: Annotated[str, typer.Option(help="Only this period's.")] = "",
    history: Annotated[
        bool, typer.Option("--history", help="Results: every one, with its number and standing.")
    ] = False,
    output: OutputOption = None,
    force: ForceOption = False,
    db: DbOption = None,
    user: AsOption = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """Print records, or write them to a .csv or .xlsx file."""
    from lab import InputError
    from lab.common.periods import Period
    from overstrength.cli.workings import show_bills
    from overstrength.views import exports
    from overstrength.views.exceedances import findings_table

    if output and output.suffix.lower() not in (".csv", ".xlsx"):
        raise InputError(f"{output}: should end in .csv or .xlsx")
    database, actor = opened(db, user)
    selection = exports.Selection(account, Period.parse(period) if period else None)
    if records is Exported.BILLS and not output:
        show_bills(form, exports.export_bills(database, actor, selection))
        return
    if records is Exported.FINDINGS and form is Format.TABLE and not output:
        show_table(*findings_table(database, actor, selection), right=("Result", "Limit"))
        return
    table = _table(database, actor, records, selection, history=history)
    if output:
        save(_file_content(table, records, output), output, force=force)
    else:
        _show(table, records, form)
    if records is Exported.BILLING and (output or form is Format.TABLE):
        warn("To hand each line to a billing system just once, use `overstrength post`.")


def _table(
    db: "Database", actor: "Actor", records: Exported, selection: "Selection", *, history: bool
) -> "Export":
    from overstrength.exports import bills_table
    from overstrength.views import exports
    from overstrength.views.volumes import export_volumes

    if records is Exported.BILLS:
        return exports.Export(*bills_table(exports.export_bills(db, actor, selection)))
    if records is Exported.RESULTS:
        return exports.export_results(db, actor, selection, history=history)
    view = {
        Exported.FINDINGS: exports.export_findings,
        Exported.BILLING: exports.export_billing,
        Exported.VOLUMES: export_volumes,
        Exported.CHARGES: exports.export_charges,
        Exported.REVIEWS: exports.export_reviews,
        Exported.IMPORTS: exports.export_imports,
        Exported.AUDIT: exports.export_audit,
    }[records]
    return view(db, actor, selection)


def _file_content(table: "Export", records: Exported, output: Path) -> bytes:
    if output.suffix.lower() == ".csv":
        return csv_text(table.header, table.rows).encode("utf-8-sig")
    return workbook({records.capitalize(): table})


def _in_peoples_words(reviews: "Export") -> Iterator[list[Cell]]:
    from overstrength.ledger.reviews.wording import state_words

    for row in reviews.rows:
        cells: dict[str, Any] = dict(zip(reviews.header, row, strict=True))
        cells["state"] = state_words(cells["kind"], cells["state"])
        yield list(cells.values())


def _show(table: "Export", records: Exported, form: Format) -> None:
    if records is Exported.RESULTS and form is Format.JSON:  # With "skipped", as `read` has.
        rows = [dict(zip(table.header, row, strict=True)) for row in table.rows]
        show_json({"results": rows, "skipped": []})
    elif records is Exported.REVIEWS and form is Format.TABLE:
        show_rows(form, records, table.header, _in_peoples_words(table))
    else:
        show_rows(form, records, table.header, table.rows)

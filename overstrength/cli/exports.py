"""`export ...`: the records, for people and for other systems."""

from enum import StrEnum
from typing import Annotated

import typer

from overstrength.cli.options import AsOption, DbOption, ForceOption, OutputOption, opened, save
from overstrength.cli.output import Format, FormatOption, show_json, show_rows


class Exported(StrEnum):
    RESULTS = "results"
    FINDINGS = "findings"
    BILLS = "bills"
    BILLING = "billing"
    CHARGES = "charges"
    REVIEWS = "reviews"
    IMPORTS = "imports"
    AUDIT = "audit"


def export(
    records: Annotated[Exported, typer.Argument(help="`billing` is shaped for a billing system.")],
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
    from overstrength import spreadsheets
    from overstrength.cli.workings import show_bills
    from overstrength.exports import bills_table
    from overstrength.views import exports

    if output and output.suffix.lower() not in (".csv", ".xlsx"):
        raise InputError(f"{output}: should end in .csv or .xlsx")
    asked = (
        *opened(db, user),
        exports.Selection(account, Period.parse(period) if period else None),
    )
    if records is Exported.BILLS:
        bills = exports.export_bills(*asked)
        if not output:
            show_bills(form, bills)
            return
        table = exports.Export(*bills_table(bills))
    elif records is Exported.RESULTS:
        table = exports.export_results(*asked, history=history)
    else:
        table = getattr(exports, f"export_{records}")(*asked)

    if output and output.suffix.lower() == ".csv":
        save(spreadsheets.csv_text(*table).encode("utf-8-sig"), output, force=force)
    elif output:
        save(spreadsheets.workbook({records.capitalize(): table}), output, force=force)
    elif records is Exported.RESULTS and form is Format.JSON:
        rows = [dict(zip(table.header, row, strict=True)) for row in table.rows]
        show_json({"results": rows, "skipped": []})
    else:
        show_rows(form, records, *table)

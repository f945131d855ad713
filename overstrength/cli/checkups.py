"""`inspection ...` and `maintenance ...`."""

from typing import TYPE_CHECKING, Annotated

import typer

from overstrength.cli.account_duties import OneAccountOption, PremisesOption
from overstrength.cli.accounts import Code
from overstrength.cli.actions import FilesOption
from overstrength.cli.options import (
    AsOption,
    DayOption,
    DbOption,
    ReasonOption,
    day,
    opened,
    upload,
)
from overstrength.cli.output import Format, FormatOption, say, show_record, show_rows

if TYPE_CHECKING:
    from overstrength.store.tables import CheckupKind

inspections = typer.Typer(help="Record or list inspections.", no_args_is_help=True)
maintenance = typer.Typer(help="Record or list interceptor maintenance.", no_args_is_help=True)


@inspections.command("record")
def record_an_inspection(
    code: Code,
    outcome: Annotated[
        str, typer.Argument(help='satisfactory, "needs correction" or "violation found".')
    ],
    by: Annotated[str, typer.Option(help="The inspector.")],
    notes: str = "",
    site: PremisesOption = "",
    on: DayOption = None,
    files: FilesOption = None,
    form: FormatOption = Format.TABLE,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Record an inspection."""
    from overstrength.workflows.checkups import CheckupDetails, record_inspection

    details = CheckupDetails(day(on), by, notes, site, [*map(upload, files or ())])
    show_record(form, {"id": record_inspection(*opened(db, user), code, details, outcome)})


@maintenance.command("record")
def record_some_maintenance(
    code: Code,
    work: Annotated[str, typer.Argument(help="What was done.")],
    by: Annotated[str, typer.Option(help="Who did it.")],
    site: PremisesOption = "",
    on: DayOption = None,
    files: FilesOption = None,
    form: FormatOption = Format.TABLE,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Record work on an interceptor."""
    from overstrength.workflows.checkups import CheckupDetails, record_maintenance

    details = CheckupDetails(day(on), by, work, site, [*map(upload, files or ())])
    show_record(form, {"id": record_maintenance(*opened(db, user), code, details)})


def _add_list_and_void(app: typer.Typer, kind: "CheckupKind") -> None:
    @app.command("list")
    def list_(
        account: OneAccountOption = "",
        form: FormatOption = Format.TABLE,
        db: DbOption = None,
        user: AsOption = None,
    ) -> None:
        """List the records, newest first."""
        from overstrength.views.checkups import CheckupLine, find_checkups
        from overstrength.views.paging import ALL_PAGES

        found = find_checkups(*opened(db, user), kind, account, ALL_PAGES)
        rows = [(*line[:-1], "; ".join(file.name for file in line.files)) for line in found.rows]
        show_rows(form, "records", CheckupLine._fields, rows)

    @app.command()
    def void(
        checkup_id: Annotated[int, typer.Argument(metavar="ID", help="See `list`.")],
        reason: ReasonOption,
        db: DbOption = None,
        user: AsOption = None,
    ) -> None:
        """Void a record. What it met is due again."""
        from overstrength.workflows.checkups import void_checkup

        void_checkup(*opened(db, user), kind, checkup_id, reason)
        say(f"Voided {kind} {checkup_id}")


_add_list_and_void(inspections, "inspection")
_add_list_and_void(maintenance, "maintenance")

"""`statement`: an issued bill, on the terminal or as a PDF."""

from typing import Annotated

import typer

from overstrength.cli.options import AsOption, DbOption, ForceOption, OutputOption, opened, save
from overstrength.cli.output import Format, FormatOption


def statement(
    number: Annotated[str, typer.Argument(help="Such as B-000012.")],
    output: OutputOption = None,
    force: ForceOption = False,
    db: DbOption = None,
    user: AsOption = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """Show an issued bill or adjustment, or with --output, write it as a PDF."""
    from overstrength.cli.workings import show_bills
    from overstrength.views import statements

    if output:
        from overstrength.documents import statement_pdf

        save(statement_pdf(*opened(db, user), number), output, force=force)
        return
    found = statements.statement(*opened(db, user), number)
    show_bills(form, [({"number": found.record.number, "account": found.account.code}, found.bill)])

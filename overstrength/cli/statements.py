"""`statement` and `statements`: one issued bill, or a whole run's as PDFs."""

from pathlib import Path
from typing import Annotated

import typer

from overstrength.cli.options import (
    AsOption,
    DbOption,
    ForceOption,
    OutputOption,
    PeriodOption,
    opened,
    save,
)
from overstrength.cli.output import Format, FormatOption, say, working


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
    from overstrength.views.postings import posting_of
    from overstrength.views.statements import statement as issued_statement

    if output:
        from overstrength.documents import statement_pdf

        save(statement_pdf(*opened(db, user), number), output, force=force)
        return
    database, actor = opened(db, user)
    found = issued_statement(database, actor, number)
    show_bills(form, [({"number": found.record.number, "account": found.account.code}, found.bill)])
    if form is Format.TABLE and not actor.is_customer:
        posting = posting_of(database, actor, number)
        say(f"Batch {posting.number} ({posting.state})" if posting else "In no batch yet")


def statements(
    period: PeriodOption,
    output: Annotated[Path, typer.Option("--output", "-o", help="A new .pdf or .zip file.")],
    two_sided: Annotated[
        bool, typer.Option("--two-sided", help="Start each statement on a sheet of its own.")
    ] = False,
    force: ForceOption = False,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Write all of a billing run's statements, as one PDF or as a zip of one for each account."""
    from lab import InputError, Problem
    from lab.common.periods import Period
    from overstrength.documents import Mailing, statements_of_run

    forms = {".pdf": Mailing.TWO_SIDED if two_sided else Mailing.PDF, ".zip": Mailing.ZIP}
    if not (form := forms.get(output.suffix.lower())):
        raise InputError(Problem("--output", "name a file that ends in .pdf or .zip"))
    with working("Writing the statements") as progress:
        file = statements_of_run(*opened(db, user), Period.parse(period), form, progress=progress)
    save(file.data, output, force=force)

"""`verify`: checking the records against the audit trail."""

import typer

from overstrength.cli.options import AsOption, DbOption, opened
from overstrength.cli.output import (
    Format,
    FormatOption,
    show_json,
    show_record,
    warn_of_some,
    working,
)


def verify(db: DbOption = None, user: AsOption = None, form: FormatOption = Format.TABLE) -> None:
    """Check the audit trail, and work every issued bill out again. Exits with 1 on a fault."""
    from overstrength.views.audit import verify

    with working("Verifying") as progress:
        found = verify(*opened(db, user), progress)
    warn_of_some(found.faults)
    if form is Format.JSON:
        show_json(vars(found))
    else:
        show_record(form, vars(found) | {"faults": len(found.faults)})
    if found.faults:
        raise typer.Exit(1)

"""`exceedance ...`: following one up."""

from pathlib import Path
from typing import Annotated

import typer

from overstrength.cli.actions import CustomersText, FilesOption, InternalNote
from overstrength.cli.options import AsOption, DbOption, ForceOption, day, opened, save, upload
from overstrength.cli.output import say

app = typer.Typer(help="Follow an exceedance up.", no_args_is_help=True)

ExceedanceId = Annotated[int, typer.Argument(metavar="ID", help="See `export findings`.")]

NoteOption = Annotated[str, typer.Option("--note", help="Kept with the exceedance.")]


@app.command()
def mark(
    exceedance_id: ExceedanceId,
    state: Annotated[str, typer.Argument(metavar="notified|resolved|dismissed|open")],
    note: NoteOption = "",
    resample_by: Annotated[str, typer.Option(help="The day by which a new sample is due.")] = "",
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Move an exceedance on. All but notifying need a note."""
    from overstrength.workflows.exceedances import move_exceedance

    due = day(resample_by) if resample_by else None
    move_exceedance(*opened(db, user), exceedance_id, state, note, due)
    say(f"Exceedance {exceedance_id} is {state}")


@app.command()
def levy(
    exceedance_id: ExceedanceId,
    amount: Annotated[str, typer.Option(help="In place of the specified penalty.")] = "",
    account: Annotated[str, typer.Option(help="Who pays, where the sewer is shared.")] = "",
    text: CustomersText = "",
    note: InternalNote = "",
    files: FilesOption = None,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Put the bylaw's specified penalty on this month's bill."""
    from lab.common.numbers import figure
    from overstrength.workflows.exceedances import levy_penalty

    charge = levy_penalty(
        *opened(db, user),
        exceedance_id,
        account,
        figure(amount) if amount else None,
        text=text,
        note=note,
        uploads=[upload(path) for path in files or ()],
    )
    say(f"Levied as added charge {charge}")


@app.command()
def notice(
    exceedance_id: ExceedanceId,
    path: Annotated[Path, typer.Argument(metavar="FILE")],
    force: ForceOption = False,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Write the notice that was served for it, or else a draft, as a PDF."""
    from overstrength.documents import notice_pdf

    save(notice_pdf(*opened(db, user), exceedance_id), path, force=force)

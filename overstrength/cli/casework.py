"""`result ...`, `exceedance ...` and `sampling`: the daily work on single records."""

from pathlib import Path
from typing import Annotated

import typer

from overstrength.cli.options import (
    AsOption,
    DbOption,
    ForceOption,
    ReasonOption,
    day,
    opened,
    save,
)
from overstrength.cli.output import Format, FormatOption, say, show_rows

result = typer.Typer(help="Correct or void a result.", no_args_is_help=True)
exceedance = typer.Typer(help="Follow an exceedance up.", no_args_is_help=True)

ResultId = Annotated[int, typer.Argument(metavar="ID", help="See `export results --history`.")]
ExceedanceId = Annotated[int, typer.Argument(metavar="ID", help="See `export findings`.")]
NoteOption = Annotated[str, typer.Option("--note", help="Kept with the exceedance.")]


@result.command()
def correct(
    result_id: ResultId,
    value: Annotated[str, typer.Argument(help='Such as 800 or "<5".')],
    reason: ReasonOption,
    unit: Annotated[str, typer.Option(help="By default, the unit that it is stored in.")] = "",
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Supersede a result with another value. The old one stays on record."""
    from overstrength.workflows.corrections import correct_result

    new_id = correct_result(*opened(db, user), result_id, value, unit, reason)
    say(f"Result {new_id} supersedes result {result_id}. `adjust` lists the bills affected.")


@result.command()
def void(
    result_id: ResultId, reason: ReasonOption, db: DbOption = None, user: AsOption = None
) -> None:
    """Stop a result from counting. It stays on record."""
    from overstrength.workflows.corrections import void_result

    void_result(*opened(db, user), result_id, reason)
    say(f"Voided result {result_id}. `adjust` lists the bills affected.")


@exceedance.command()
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


@exceedance.command()
def levy(
    exceedance_id: ExceedanceId,
    amount: Annotated[str, typer.Option(help="In place of the specified penalty.")] = "",
    account: Annotated[str, typer.Option(help="Who pays, where the sewer is shared.")] = "",
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Put the bylaw's specified penalty on this month's bill."""
    from lab.numbers import figure
    from overstrength.workflows.exceedances import levy_penalty

    charge = levy_penalty(
        *opened(db, user), exceedance_id, account, figure(amount) if amount else None
    )
    say(f"Levied as added charge {charge}")


@exceedance.command()
def notice(
    exceedance_id: ExceedanceId,
    path: Annotated[Path, typer.Argument(metavar="FILE")],
    force: ForceOption = False,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Write the notice of exceedance as a PDF."""
    from overstrength.documents import notice_pdf

    save(notice_pdf(*opened(db, user), exceedance_id), path, force=force)


def sampling(
    within: Annotated[
        int, typer.Option(min=0, max=3650, help="Include means that lapse in so many days.")
    ] = 60,
    db: DbOption = None,
    user: AsOption = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """List the sites that lack an established mean, or soon will."""
    from overstrength.workflows.sampling import sampling_due

    sites, _ = sampling_due(*opened(db, user), within_days=within)
    header = ("site", "analyte", "missing", "next_after", "lapses_on")
    show_rows(
        form, "sampling", header, ([getattr(n, h) for h in header] for s in sites for n in s.needs)
    )

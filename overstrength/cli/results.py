"""`result ...`: correcting and voiding."""

from typing import Annotated

import typer

from overstrength.cli.options import AsOption, DbOption, ReasonOption, opened
from overstrength.cli.output import say

result = typer.Typer(help="Correct or void a result.", no_args_is_help=True)

ResultId = Annotated[int, typer.Argument(metavar="ID", help="See `export results --history`.")]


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
    from overstrength.workflows.results import correct_result

    new_id = correct_result(*opened(db, user), result_id, value, unit, reason)
    say(f"Result {new_id} supersedes result {result_id}. `adjust` lists the bills affected.")


@result.command()
def void(
    result_id: ResultId, reason: ReasonOption, db: DbOption = None, user: AsOption = None
) -> None:
    """Stop a result from counting. It stays on record."""
    from overstrength.workflows.results import void_result

    void_result(*opened(db, user), result_id, reason)
    say(f"Voided result {result_id}. `adjust` lists the bills affected.")

"""`result ...`: correcting and voiding."""

from typing import TYPE_CHECKING, Annotated

import typer

from overstrength.cli.options import AsOption, DbOption, ReasonOption, opened
from overstrength.cli.output import say

if TYPE_CHECKING:
    from overstrength.access import Actor
    from overstrength.store.database import Database

app = typer.Typer(help="Correct or void a result.", no_args_is_help=True)

ResultId = Annotated[int, typer.Argument(metavar="ID", help="See `export results --history`.")]


@app.command()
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

    database, actor = opened(db, user)
    new_id = correct_result(database, actor, result_id, value, unit, reason)
    say(_done(database, actor, f"Result {new_id} supersedes result {result_id}"))


@app.command()
def void(
    result_id: ResultId, reason: ReasonOption, db: DbOption = None, user: AsOption = None
) -> None:
    """Stop a result from counting. It stays on record."""
    from overstrength.workflows.results import void_result

    database, actor = opened(db, user)
    void_result(database, actor, result_id, reason)
    say(_done(database, actor, f"Result {result_id} is voided"))


def _done(db: "Database", actor: "Actor", what: str) -> str:
    from overstrength.views.settings import get_settings

    if get_settings(db, actor).second_approval:
        return f"{what} once someone else approves that; `export imports` gives its number."
    return f"{what}. `adjust` lists the bills affected."

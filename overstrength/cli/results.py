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
    value: Annotated[str, typer.Argument(help='Such as 800, "<5" or "500 ug/L".')],
    reason: ReasonOption,
    unit: Annotated[
        str, typer.Option(help="By default the standard unit, such as mg/L or °C, not the lab's.")
    ] = "",
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Supersede a result with another value. The old one stays on record."""
    from overstrength.workflows.results import correct_result

    database, actor = opened(db, user)
    new_id = correct_result(database, actor, result_id, value, unit, reason)
    say(_done(database, actor, f"Result {new_id} supersedes result {result_id}"))
    say(f"Was: {_value(database, actor, result_id)}")
    say(f"Now: {_value(database, actor, new_id)}")


@app.command()
def void(
    result_id: ResultId, reason: ReasonOption, db: DbOption = None, user: AsOption = None
) -> None:
    """Stop a result from counting. It stays on record."""
    from overstrength.workflows.results import void_result

    database, actor = opened(db, user)
    void_result(database, actor, result_id, reason)
    say(_done(database, actor, f"Result {result_id} is voided"))


def _value(db: "Database", actor: "Actor", result_id: int) -> str:
    """`Temperature 300.2 °F (entered as 149 °C)`, in the units of the site's tariff."""
    from lab import analyte_name
    from lab.common.numbers import plain
    from limits.shown import in_shown_unit
    from overstrength.views.results import result_file
    from overstrength.views.units import display_units

    result = result_file(db, actor, result_id).line.result
    name = analyte_name(result.analyte)
    if result.value is None:
        return f"{name} not detected"
    units = display_units(db, actor, site=result.sample.site)
    figure, unit = in_shown_unit(result.value, result.unit, units)
    shown = f"{name} {result.qualifier}{plain(figure, max(6, 5 - figure.adjusted()))} {unit}"
    if result.typed_unit in ("", unit):
        return shown
    typed = result.typed_value.removesuffix(result.typed_unit).strip()
    return f"{shown} (entered as {typed} {result.typed_unit})"


def _done(db: "Database", actor: "Actor", what: str) -> str:
    from overstrength.views.settings import get_settings

    if get_settings(db, actor).second_approval:
        return f"{what} once someone else approves that; `export imports` gives its number."
    return f"{what}. `adjust` lists the bills affected."

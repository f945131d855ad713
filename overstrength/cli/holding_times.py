"""`holding-times`: showing and changing how long samples may wait."""

from typing import Annotated

import typer

from overstrength.cli.options import AsOption, DbOption, opened, pairs
from overstrength.cli.output import Format, FormatOption, show_rows


def holding_times(
    changes: Annotated[
        list[str] | None,
        typer.Argument(metavar="[ANALYTE=TIME]...", help='Such as "bod=4 days", or bod=usual.'),
    ] = None,
    db: DbOption = None,
    user: AsOption = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """List the holding times, or change some and list the utility's own."""
    from overstrength.views.holding_times import HoldingTimeLine, list_holding_times
    from overstrength.workflows.holding_times import set_holding_times

    database, actor = opened(db, user)
    if changes:
        set_holding_times(database, actor, pairs("a holding time", changes))
    lines = [line for line in list_holding_times(database, actor) if line.own or not changes]
    show_rows(form, "holding_times", HoldingTimeLine._fields, lines)

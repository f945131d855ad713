"""`settings`: showing and changing the utility's own."""

from typing import Annotated

import typer

from overstrength.cli.options import AsOption, DbOption, opened, pairs
from overstrength.cli.output import Format, FormatOption, show_record


def settings(
    changes: Annotated[list[str] | None, typer.Argument(metavar="[KEY=VALUE]...")] = None,
    db: DbOption = None,
    user: AsOption = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """Show the utility's settings, after changing any that are given."""
    from overstrength.views.settings import get_settings
    from overstrength.workflows.settings import change_settings

    database, actor = opened(db, user)
    if changes:
        now = change_settings(database, actor, **pairs("a setting", changes))
    else:
        now = get_settings(database, actor)
    show_record(form, dict(now))

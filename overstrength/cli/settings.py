"""`settings`: showing and changing the utility's own."""

from pathlib import Path
from typing import Annotated

import typer

from overstrength.cli.options import AsOption, DbOption, opened, pairs, upload
from overstrength.cli.output import Format, FormatOption, show_record


def settings(
    changes: Annotated[list[str] | None, typer.Argument(metavar="[KEY=VALUE]...")] = None,
    logo: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A PNG or JPEG for pages and PDFs.")
    ] = None,
    remove_logo: Annotated[bool, typer.Option("--remove-logo", help="Do without one.")] = False,
    db: DbOption = None,
    user: AsOption = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """Show the utility's settings, after changing any that are given."""
    from overstrength.views.settings import get_settings
    from overstrength.workflows.settings import change_logo, change_settings

    if logo and remove_logo:
        raise typer.BadParameter("give --logo or --remove-logo, not both")
    database, actor = opened(db, user)
    if changes:
        change_settings(database, actor, **pairs("a setting", changes))
    if logo or remove_logo:
        change_logo(database, actor, upload(logo) if logo else None)
    now = get_settings(database, actor)
    show_record(form, now.model_dump() | {"has_logo": bool(now.logo)})

"""`sampling`: the sites that need it."""

from typing import Annotated

import typer

from overstrength.cli.options import AsOption, DbOption, opened
from overstrength.cli.output import Format, FormatOption, show_rows


def sampling(
    within: Annotated[
        int, typer.Option(min=0, max=3650, help="Include means that lapse in so many days.")
    ] = 60,
    db: DbOption = None,
    user: AsOption = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """List the sites that lack an established mean, or soon will."""
    from overstrength.views.sampling import all_sampling_due

    sites = all_sampling_due(*opened(db, user), within)
    header = ("site", "analyte", "missing", "next_after", "lapses_on")
    rows = [
        (need.site, need.analyte, need.missing, need.next_after, need.lapses_on)
        for site in sites
        for need in site.needs
    ]
    show_rows(form, "sampling", header, rows)

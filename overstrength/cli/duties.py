"""`due` and `frequency ...`: whatever falls due, and how often a site must be sampled."""

from typing import Annotated

import typer

from overstrength.cli import plan
from overstrength.cli.options import AsOption, DbOption, ReasonOption, day, opened
from overstrength.cli.output import Format, FormatOption, say, show_rows

frequency = typer.Typer(help="How often each site must be sampled.", no_args_is_help=True)


def due(
    kind: Annotated[list[str] | None, typer.Option(help="Such as resample or report.")] = None,
    account: Annotated[str, typer.Option(help="Only this account.")] = "",
    within: Annotated[int, typer.Option(min=0, max=3650, help="So many days ahead.")] = 60,
    db: DbOption = None,
    user: AsOption = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """List what is due, soonest first: samples, reports, inspections, maintenance and replies."""
    from overstrength.views.duties import NOW, find_due
    from overstrength.views.paging import ALL_PAGES

    found = find_due(
        *opened(db, user), kinds=kind or (), account=account, within_days=within, page=ALL_PAGES
    )
    header = ("kind", "owed_by", "accounts", "site", "analytes", "due_on", "overdue", "reason")
    rows = [
        (
            line.kind,
            line.owed_by,
            " ".join(holder.code for holder in line.holders),
            line.site,
            ", ".join(line.analytes),
            None if line.due_on == NOW else line.due_on,
            line.is_overdue,
            line.reason or line.frequency,
        )
        for line in found.rows
    ]
    show_rows(form, "due", header, rows)


@frequency.command("set")
def set_one(
    site: str,
    how_often: Annotated[str, typer.Argument(help='Such as monthly, or "twice a year".')],
    analytes: list[str],
    kind: plan.OnlyKindOption = "",
    starts: Annotated[
        str | None, typer.Option("--from", help="By default, the start of this month or week.")
    ] = None,
    reason: ReasonOption = "",
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Set a site's frequency for some analytes, in place of any that it had."""
    from overstrength.workflows.frequencies import set_frequency

    first_day = day(starts) if starts else None
    set_frequency(
        *opened(db, user), site, analytes, how_often, kind=kind, starts=first_day, reason=reason
    )
    say(f"The frequency is set for {site}")


@frequency.command("list")
def list_all(db: DbOption = None, user: AsOption = None, form: FormatOption = Format.TABLE) -> None:
    """List the sampling that is required or arranged, with what was met and missed in a year."""
    from overstrength.views.frequencies import find_frequencies
    from overstrength.views.paging import ALL_PAGES

    header = ("duty", "site", "analyte", "kind", "how_often", "from", "met", "missed", "reason")
    rows = [
        (n.id, n.site, n.analyte, n.kind, n.how_often, n.starts, n.met, n.missed, n.reason)
        for n in find_frequencies(*opened(db, user), page=ALL_PAGES).rows
    ]
    show_rows(form, "frequencies", header, rows)


@frequency.command()
def stop(
    duties: Annotated[list[int], typer.Argument(metavar="DUTY...", help="From `frequency list`.")],
    reason: ReasonOption,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Stop required or arranged sampling from today."""
    from overstrength.workflows.frequencies import stop_sampling

    stop_sampling(*opened(db, user), duties, reason)
    say("Stopped")

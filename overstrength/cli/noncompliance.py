"""`noncompliance ...` and `standing`."""

from typing import Annotated

import typer

from overstrength.cli.accounts import Code
from overstrength.cli.options import AsOption, DayOption, DbOption, ReasonOption, day, opened
from overstrength.cli.output import Format, FormatOption, say, show_record, show_rows

app = typer.Typer(help="List significant non-compliance, or find it.", no_args_is_help=True)


@app.command("list")
def list_(
    period: Annotated[str, typer.Option(help="By default, the last quarter and since.")] = "",
    form: FormatOption = Format.TABLE,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """List who was in significant non-compliance, with a row for each ground."""
    from lab.common.periods import Period
    from overstrength.views.noncompliance import significant_noncompliance

    found = significant_noncompliance(*opened(db, user), Period.parse(period) if period else None)
    header = ("account", "name", "ground", "from", "to", "what", "section", "finding")
    rows = [
        (account.code, account.name, kind, days.start, days.end, words, section, finding_id)
        for account, grounds in found
        for _, kind, days, words, section, finding_id in grounds
    ]
    show_rows(form, "grounds", header, rows)


@app.command()
def find(
    code: Code,
    reason: Annotated[str, typer.Option(help="As the public list will give it.")],
    on: DayOption = None,
    form: FormatOption = Format.TABLE,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Record an officer's own finding."""
    from overstrength.workflows.noncompliance import make_finding

    show_record(form, {"finding": make_finding(*opened(db, user), code, day(on), reason)})


@app.command()
def withdraw(
    finding: Annotated[int, typer.Argument(help="See `noncompliance list`.")],
    reason: ReasonOption,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Withdraw an officer's finding."""
    from overstrength.workflows.noncompliance import withdraw_finding

    withdraw_finding(*opened(db, user), finding, reason)
    say(f"Withdrew finding {finding}")


def standing(
    search: Annotated[str, typer.Argument(help="Part of a name or number.")] = "",
    form: FormatOption = Format.TABLE,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """List how each account stands."""
    from overstrength.views.paging import ALL_PAGES
    from overstrength.views.standing import AccountStanding, find_standings

    found = find_standings(*opened(db, user), search, ALL_PAGES)
    rows = [(line.account.code, line.account.name, *line.standing) for line in found.rows]
    show_rows(form, "accounts", ("account", "name", *AccountStanding._fields), rows)

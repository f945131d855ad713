"""`adjust`: the credits and back-bills that are due."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated

import typer

from overstrength.cli.options import AccountsOption, AsOption, DbOption, IssueOption, opened
from overstrength.cli.output import Format, FormatOption, show_rows

if TYPE_CHECKING:
    from overstrength.ledger.adjustments import Adjustment


def adjust(
    issue: IssueOption = False,
    reason: Annotated[str, typer.Option(help="Why, as the customer will read it.")] = "",
    period: Annotated[str, typer.Option(help="Only bills for this period.")] = "",
    accounts: AccountsOption = None,
    db: DbOption = None,
    user: AsOption = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """List or issue the credits and back-bills that corrections have made due."""
    from lab.common.periods import Period
    from overstrength.views.adjustments import adjustments_due
    from overstrength.workflows.adjustments import issue_adjustments

    database, actor = opened(db, user)
    which = (accounts or (), Period.parse(period) if period else None)
    found = (
        issue_adjustments(database, actor, reason, *which)
        if issue
        else adjustments_due(database, actor, *which)
    )
    show_adjustments(form, found)


def show_adjustments(form: Format, adjustments: "Sequence[Adjustment]") -> None:
    rows = [
        (
            a.code,
            str(c.before.period),
            a.adjusts.number,
            c.before.total,
            c.after.total,
            c.change,
            a.number,
            a.barred,
            a.attention,
        )
        for a, c in ((each, each.comparison) for each in adjustments)
    ]
    header = (
        "account",
        "period",
        "adjusts",
        "before",
        "after",
        "change",
        "number",
        "barred",
        "attention",
    )
    show_rows(form, "adjustments", header, rows)

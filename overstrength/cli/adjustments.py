"""`adjust`: the credits and back-bills that are due."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated

import typer

from overstrength.cli.options import AccountsOption, AsOption, DbOption, IssueOption, opened
from overstrength.cli.output import Format, FormatOption, show_rows
from overstrength.spreadsheets import Cell

if TYPE_CHECKING:
    from overstrength.ledger.adjustments import Adjustment

_COLUMNS = (
    "account",
    "period",
    "adjusts",
    "before",
    "after",
    "change",
    "number",
    "barred",
    "attention",
    "what_changed",
)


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
    days = Period.parse(period) if period else None
    if issue:
        found = issue_adjustments(database, actor, reason, accounts or (), days)
    else:
        found = adjustments_due(database, actor, accounts or (), days)
    show_adjustments(form, found)


def show_adjustments(form: Format, adjustments: "Sequence[Adjustment]") -> None:
    show_rows(form, "adjustments", _COLUMNS, map(_row, adjustments))


def _row(adjustment: "Adjustment") -> tuple[Cell, ...]:
    from overstrength.bill_changes import in_brief

    comparison = adjustment.comparison
    return (
        adjustment.code,
        str(comparison.before.period),
        adjustment.adjusts.number,
        comparison.before.total,
        comparison.after.total,
        comparison.change,
        adjustment.number,
        adjustment.barred,
        adjustment.attention,
        in_brief(comparison),
    )

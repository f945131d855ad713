"""`reconcile` and `waiver ...`: what has reached no bill, and leaving it so on purpose."""

from typing import Annotated

import typer

from overstrength.cli.options import AsOption, DbOption, ReasonOption, opened
from overstrength.cli.output import Format, FormatOption, say, show_rows, show_table

waiver = typer.Typer(help="Leave a loose end as it is, with a reason.", no_args_is_help=True)

AccountOption = Annotated[str, typer.Option(help="Only this account's, and its sites'.")]

_COLUMNS = ("kind", "account", "site", "message", "remedy", "from", "to", "id")


def reconcile(
    account: AccountOption = "",
    db: DbOption = None,
    user: AsOption = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """List what has reached no bill or limit check, and any bills that wait to be posted."""
    from overstrength.views.loose_ends import all_loose_ends, unposted_loose_end

    database, actor = opened(db, user)
    items = all_loose_ends(database, actor, account)
    if waiting := unposted_loose_end(database, actor, account):
        items.append(waiting)
    if form is not Format.TABLE:
        rows = [
            (
                item.kind,
                item.holder.code if item.holder else "",
                item.site,
                f"{item.message} {item.remedy}",
                item.remedy,
                item.days.start,
                item.days.end,
                item.key,
            )
            for item in items
        ]
        show_rows(form, "items", _COLUMNS, rows)
    elif items:
        show_table(
            ("Id", "Account or site", "Loose end", "To put it right"),
            ((i.key, i.holder.code if i.holder else i.site, i.message, i.remedy) for i in items),
        )
        say("\nTo leave one as it is: overstrength waiver add ID --reason ...")
    else:
        say("There are no loose ends.")


@waiver.command()
def add(
    keys: Annotated[list[str], typer.Argument(metavar="ID...", help="See `reconcile`.")],
    reason: ReasonOption,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Take loose ends off the list. Nothing is billed or changed."""
    from overstrength.workflows.loose_ends import waive

    for number in waive(*opened(db, user), keys, reason):
        say(f"Recorded as waiver {number}")


@waiver.command("list")
def list_(
    account: AccountOption = "",
    db: DbOption = None,
    user: AsOption = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """List the waivers that stand."""
    from overstrength.views.loose_ends import all_waivers

    rows = [
        (w.id, w.kind, w.holder.code if w.holder else "", w.site, w.message, w.reason, w.waived_by)
        for w in all_waivers(*opened(db, user), account)
    ]
    header = ("number", "kind", "account", "site", "message", "reason", "waived_by")
    show_rows(form, "waivers", header, rows)


@waiver.command()
def withdraw(
    number: Annotated[int, typer.Argument(help="See `waiver list`.")],
    reason: ReasonOption,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Put what a waiver covered back on the list."""
    from overstrength.workflows.loose_ends import withdraw_waiver

    withdraw_waiver(*opened(db, user), number, reason)
    say(f"Withdrew waiver {number}")

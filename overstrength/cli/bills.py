"""`bill`: drafting and issuing a period's bills."""

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated

import typer

from overstrength.cli.options import (
    AccountsOption,
    AsOption,
    DbOption,
    IssueOption,
    PeriodOption,
    opened,
)
from overstrength.cli.output import (
    Format,
    FormatOption,
    say,
    show_table,
    warn,
    warn_of_some,
    working,
)

if TYPE_CHECKING:
    from overstrength.ledger.bills.drafts import RunEntry

_MOST_TABLE_ROWS = 100


def bill(
    period: PeriodOption,
    issue: IssueOption = False,
    acknowledge_expired: Annotated[
        bool, typer.Option("--acknowledge-expired", help="Issue at rates that have expired.")
    ] = False,
    accounts: AccountsOption = None,
    db: DbOption = None,
    user: AsOption = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """Draft a period's bills and list what needs attention. With --account, show the workings."""
    from lab.common.periods import Period
    from overstrength.views.loose_ends import find_loose_ends
    from overstrength.workflows.bills import draft_bills, issue_bills

    with working("Pricing") as progress:
        database, actor = opened(db, user)
        asked = (database, actor, Period.parse(period), accounts or (), progress)
        run = (
            issue_bills(*asked, acknowledge_expired=acknowledge_expired)
            if issue
            else draft_bills(*asked)
        )
    _warn_of_held(run, is_issuing=issue)
    if (loose := find_loose_ends(database, actor, size=1)).total:
        warn(f"Loose ends: {loose.counted}. `overstrength reconcile` lists them.")
    if form is Format.TABLE and not accounts:
        _show_run(run)
    else:
        _show_workings(form, run)


def _warn_of_held(run: Sequence["RunEntry"], *, is_issuing: bool) -> None:
    """It is an error if nothing at all could be issued."""
    from lab import InputError

    held = [entry for entry in run if entry.status == "held"]
    warnings = [f"Account {entry.code} is held back. {_attention(entry)}" for entry in held]
    if any(entry.bill and entry.bill.expired for entry in held):
        warnings.append("To issue at expired rates all the same, add --acknowledge-expired.")
    if is_issuing and held and len(held) == len(run):
        raise InputError(*warnings)
    warn_of_some(warnings)


def _show_workings(form: Format, run: Sequence["RunEntry"]) -> None:
    from overstrength.cli.workings import show_bills

    attention = [
        {"account": entry.code, "status": entry.status, "concern": item.concern, "text": item.text}
        for entry in run
        for item in entry.attention
    ]
    bills = [
        ({"account": e.code, "name": e.name, "status": e.status, "number": e.number}, e.bill)
        for e in run
        if e.bill
    ]
    show_bills(form, bills, attention=attention)


def _attention(entry: "RunEntry") -> str:
    return " ".join(item.text for item in entry.attention)


def _show_run(run: Sequence["RunEntry"]) -> None:
    from overstrength.explain import total_text

    shown = (
        run
        if len(run) <= _MOST_TABLE_ROWS
        else sorted(run, key=lambda e: (e.status != "held", not e.attention))
    )
    show_table(
        ("Account", "Name", "Total", "Status", "Number", "Needs attention"),
        (
            (
                e.code,
                e.name,
                total_text(e.bill) if e.bill else "",
                e.status,
                e.number,
                _attention(e),
            )
            for e in shown[:_MOST_TABLE_ROWS]
        ),
        right=["Total"],
    )
    counts = Counter(entry.status for entry in run)
    say(
        "\n"
        + (", ".join(f"{count:,} {status}" for status, count in counts.items()) or "No accounts")
    )
    if len(run) > _MOST_TABLE_ROWS:
        say(f"The {_MOST_TABLE_ROWS} most in need of attention are shown; --format csv gives all.")
    warn_of_some(dict.fromkeys(e.bill.warnings[0] for e in run if e.bill and e.bill.expired))

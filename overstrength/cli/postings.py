"""`post` and `posting ...`: handing issued bills to the billing system, each line once."""

from typing import TYPE_CHECKING, Annotated

import typer

from overstrength.cli import posting_layout
from overstrength.cli.options import (
    AsOption,
    DbOption,
    ForceOption,
    OutputOption,
    ReasonOption,
    day,
    opened,
)
from overstrength.cli.output import Format, FormatOption, say, show_rows, warn

if TYPE_CHECKING:
    from overstrength.access import Actor
    from overstrength.cli.batches import Destination
    from overstrength.store.database import Database

app = typer.Typer(help="List, mark and lay out what `post` hands over.", no_args_is_help=True)
app.command()(posting_layout.layout)

BatchNumber = Annotated[int, typer.Argument(help="See `posting list`.")]


def post(
    again: Annotated[
        int | None, typer.Option(metavar="N", help="Give batch N again, just as it first was.")
    ] = None,
    preview: Annotated[bool, typer.Option("--preview", help="Look, and record nothing.")] = False,
    from_the_start: Annotated[
        bool, typer.Option("--from-the-start", help="Let a first posting hold old bills.")
    ] = False,
    by_hand: Annotated[
        bool, typer.Option("--by-hand", help="Give the amounts that a file of rates leaves out.")
    ] = False,
    output: OutputOption = None,
    force: ForceOption = False,
    db: DbOption = None,
    user: AsOption = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """Give all that was issued since the last posting as a numbered batch, and record it."""
    from lab import InputError
    from overstrength.cli.batches import Destination, posted_to, tell_of

    if preview and (output or again is not None):
        raise InputError("--preview only prints what waits, so it takes no --output or --again")
    if by_hand and again is None and not preview:
        raise InputError("--by-hand goes with --again or --preview")
    database, actor = opened(db, user)
    destination = Destination(form, output, force)
    if preview:
        _preview(database, actor, form, by_hand=by_hand)
    elif again is not None:
        _again(database, actor, again, destination, by_hand=by_hand)
    else:
        batch = posted_to(destination, database, actor, from_the_start=from_the_start)
        if batch.is_empty:
            tell_of(batch, "There is nothing to post, so no batch was recorded.")
        else:
            tell_of(batch, f"Posted batch {batch.number}: {batch.control}.")


def _preview(db: "Database", actor: "Actor", form: Format, *, by_hand: bool) -> None:
    from overstrength.cli.batches import show_batch, tell_of
    from overstrength.ledger.postings.files import by_hand_batch
    from overstrength.views.postings import posting_backlog, preview_batch

    batch = preview_batch(db, actor)
    show_batch(by_hand_batch(batch) if by_hand else batch, form, is_recorded=False)
    if batch.is_empty:
        tell_of(batch, "There is nothing to post.")
        return
    tell_of(batch, f"Not recorded. Batch {batch.number} would have {batch.control}.")
    if (backlog := posting_backlog(db, actor)) and backlog.may_be_posted:
        warn("The billing system may have some of these already; see `overstrength posting mark`.")


def _again(
    db: "Database", actor: "Actor", number: int, destination: "Destination", *, by_hand: bool
) -> None:
    from overstrength.cli.batches import tell_of
    from overstrength.ledger.postings.files import by_hand_batch
    from overstrength.views.postings import posted_batch

    batch = posted_batch(db, actor, number)
    if by_hand:
        destination.send(by_hand_batch(batch))
        return
    destination.send(batch)
    tell_of(batch, f"Batch {number} again: {batch.control}.")


@app.command("list")
def list_(db: DbOption = None, user: AsOption = None, form: FormatOption = Format.TABLE) -> None:
    """List the batches and marks, with a row for each currency's control total."""
    from overstrength.store.moments import with_offset
    from overstrength.views.postings import all_postings

    rows = [
        (
            each.number,
            each.state,
            with_offset(each.posted_at),
            each.posted_by,
            each.bills.first_number,
            each.bills.last_number,
            each.row_count,
            total,
            currency,
            each.marked_because,
        )
        for each in all_postings(*opened(db, user))
        for currency, total in each.totals.items() or [("", None)]
    ]
    header = ("batch", "state", "at", "by", "first", "last", "rows", "total", "currency", "reason")
    show_rows(form, "postings", header, rows)


@app.command()
def mark(
    up_to: Annotated[
        str, typer.Argument(metavar="DAY|BILL", help="Such as 2025-06-30 or B-000120.")
    ],
    reason: ReasonOption,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Record that the billing system already has all that was issued up to a day or a bill."""
    from overstrength.workflows.postings import mark_posted

    last = day(up_to) if up_to.strip()[:1].isdigit() else up_to
    number, cautions = mark_posted(*opened(db, user), last, reason)
    for caution in cautions:
        warn(caution)
    say(f"Marked as batch {number}. Until the next posting, `posting unmark {number}` undoes it.")


@app.command()
def unmark(
    number: BatchNumber, reason: ReasonOption, db: DbOption = None, user: AsOption = None
) -> None:
    """Withdraw a mark that no batch has followed, so that its bills wait to be posted."""
    from overstrength.workflows.postings import withdraw_mark

    withdraw_mark(*opened(db, user), number, reason)
    say(f"Withdrew the mark that was batch {number}")

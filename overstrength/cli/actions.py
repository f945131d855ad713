"""`action ...`: calls, warnings, meetings and orders."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from overstrength.cli.options import AsOption, DayOption, DbOption, day, opened, upload
from overstrength.cli.output import Format, FormatOption, say, show_rows

app = typer.Typer(help="Record calls, warnings, meetings and orders.", no_args_is_help=True)

ActionId = Annotated[int, typer.Argument(metavar="ID", help="See `action list`.")]
NoticeNumber = Annotated[str, typer.Argument(metavar="NOTICE", help="Such as N-000012.")]
FilesOption = Annotated[
    list[Path] | None, typer.Option("--file", help="A file to keep with it. May be repeated.")
]
CustomersText = Annotated[str, typer.Option("--text", help="What the customer reads.")]
InternalNote = Annotated[str, typer.Option("--note", help="For staff alone.")]
OneAccount = Annotated[str, typer.Option("--account", help="Only this account.")]


class StepKind(StrEnum):
    CALL = "call"
    WARNING = "warning"
    MEETING = "meeting"
    ORDER = "order"


@app.command()
def add(
    kind: StepKind,
    account: str,
    text: CustomersText = "",
    note: InternalNote = "",
    when: DayOption = None,
    deadline: Annotated[str, typer.Option(help="The day by which an order must be met.")] = "",
    notice: Annotated[str, typer.Option(help="The notice that it follows.")] = "",
    exceedance: Annotated[int | None, typer.Option(help="The exceedance that it is about.")] = None,
    files: FilesOption = None,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Record an action. The customer is shown a warning or an order, but no call or meeting."""
    from overstrength.ledger.notices.letters import notice_id_of
    from overstrength.workflows.actions import ActionEntry, record_action

    entry = ActionEntry(
        account=account,
        kind=kind.value,
        text=text,
        note=note,
        day=day(when),
        deadline=day(deadline) if deadline else None,
        notice_id=notice_id_of(notice) if notice else None,
        exceedance_id=exceedance,
        uploads=[upload(path) for path in files or ()],
    )
    say(f"Recorded as action {record_action(*opened(db, user), entry)}")


@app.command("list")
def list_actions(
    account: OneAccount = "",
    overdue: Annotated[
        bool, typer.Option("--overdue", help="Only orders past their deadline.")
    ] = False,
    form: FormatOption = Format.TABLE,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Actions and answers, newest first."""
    from overstrength.ledger.notices.letters import notice_number
    from overstrength.views.actions import find_actions
    from overstrength.views.paging import ALL_PAGES

    found = find_actions(*opened(db, user), account, only_overdue=overdue, page=ALL_PAGES)
    header = "id account date kind state notice exceedance deadline shown text note files"
    rows = [
        (
            line.id,
            line.holder.code,
            line.day,
            line.kind,
            line.state,
            notice_number(line.notice_id) if line.notice_id else "",
            line.exceedance_id,
            line.deadline,
            line.shown,
            line.text,
            line.note,
            ", ".join(file.name for file in line.files),
        )
        for line in found.rows
    ]
    show_rows(form, "actions", header.split(), rows)


@app.command()
def answer(
    action_id: ActionId,
    text: Annotated[str, typer.Option(help="What it says.")] = "",
    when: DayOption = None,
    files: FilesOption = None,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Enter a customer's answer to a warning or an order."""
    from overstrength.workflows.actions import answer_action

    uploads = [upload(path) for path in files or ()]
    action = answer_action(*opened(db, user), action_id, text, uploads, day(when))
    say(f"Recorded as action {action}")


@app.command()
def complied(
    action_id: ActionId,
    when: DayOption = None,
    note: InternalNote = "",
    files: FilesOption = None,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Record that an order was complied with."""
    from overstrength.workflows.actions import record_compliance

    uploads = [upload(path) for path in files or ()]
    action = record_compliance(*opened(db, user), action_id, day(when), note, uploads)
    say(f"Recorded as action {action}")


@app.command()
def withdraw(
    action_id: ActionId,
    reason: Annotated[str, typer.Option(help="Why. Whoever was shown the action sees it.")],
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Withdraw an action. It stays on record."""
    from overstrength.workflows.actions import withdraw_action

    withdraw_action(*opened(db, user), action_id, reason)
    say(f"Action {action_id} is withdrawn")


@app.command("read")
def mark_as_read(
    action_ids: Annotated[list[int], typer.Argument(metavar="ID...", help="See `action list`.")],
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Mark answers and rechecks as read."""
    from overstrength.workflows.actions import mark_read

    mark_read(*opened(db, user), action_ids)
    say("Marked as read")


@app.command()
def penalties(
    account: OneAccount = "",
    form: FormatOption = Format.TABLE,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Penalties, and the statements that they are on. `exceedance levy` levies one."""
    from overstrength.views.paging import ALL_PAGES
    from overstrength.views.penalties import find_penalties

    found = find_penalties(*opened(db, user), account, ALL_PAGES)
    header = "charge account date title amount currency cancelled billed_on credited_on"
    rows = [
        (
            line.id,
            line.holder.code,
            line.day,
            line.title,
            line.amount,
            line.currency,
            line.cancelled,
            line.billed_on,
            line.credited_on,
        )
        for line in found.rows
    ]
    show_rows(form, "penalties", header.split(), rows)

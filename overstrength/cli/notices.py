"""`notice ...`: serving one, and what becomes of it."""

from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from overstrength.cli.actions import FilesOption, NoticeNumber
from overstrength.cli.options import (
    AsOption,
    DayOption,
    DbOption,
    File,
    ForceOption,
    day,
    opened,
    save,
    upload,
)
from overstrength.cli.output import Format, FormatOption, say, show_record, show_rows

app = typer.Typer(help="Serve notices, and follow them up.", no_args_is_help=True)

SignatoryOption = Annotated[str | None, typer.Option(help="Who signs, with their title.")]
WordingOption = Annotated[
    str | None,
    typer.Option(help="Plain text, with blanks such as {business}, {sites} and {reply_by}."),
]


class NoticesOnly(StrEnum):
    UNREAD = "unread"
    OVERDUE = "overdue"


@app.command()
def serve(
    exceedance_ids: Annotated[
        list[int], typer.Argument(metavar="EXCEEDANCE...", help="See `export findings`.")
    ],
    account: Annotated[str, typer.Option(help="Who is served, where the sewer is shared.")] = "",
    signatory: SignatoryOption = None,
    wording: WordingOption = None,
    reply_by: Annotated[str, typer.Option(help="The day by which an answer is due.")] = "",
    resample_by: Annotated[str, typer.Option(help="The day by which a new sample is due.")] = "",
    draft: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Serve nothing, and write a draft PDF.")
    ] = None,
    force: ForceOption = False,
    form: FormatOption = Format.TABLE,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Serve one notice for some exceedances. What is not given is as `notice defaults` shows."""
    from overstrength.documents.notice import letter_pdf
    from overstrength.views.notices import draft_notice, notice_terms
    from overstrength.views.settings import get_settings
    from overstrength.workflows.notices import serve_notice

    database, actor = opened(db, user)
    usual = notice_terms(database, actor, exceedance_ids, account)
    terms = replace(
        usual,
        signatory=usual.signatory if signatory is None else signatory,
        wording=usual.wording if wording is None else wording,
        reply_by=day(reply_by) if reply_by else usual.reply_by,
        resample_by=day(resample_by) if resample_by else None,
    )
    letter = draft_notice(database, actor, terms)
    if draft:
        save(letter_pdf(letter, get_settings(database, actor)), draft, force=force)
        return
    served = serve_notice(database, actor, terms, letter, letter_pdf)
    show_record(
        form, {"notice": served.number, "account": letter.account, "reply_by": served.reply_by}
    )


@app.command("list")
def list_notices(
    account: Annotated[str, typer.Option(help="Only this account.")] = "",
    only: Annotated[
        NoticesOnly | None, typer.Option(help="Those with something to read, or no reply in time.")
    ] = None,
    form: FormatOption = Format.TABLE,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """The notices that have been served, newest first."""
    from overstrength.views.notices import NoticeFilter, find_notices
    from overstrength.views.paging import ALL_PAGES

    filters: dict[NoticesOnly | None, NoticeFilter] = {
        None: "",
        NoticesOnly.UNREAD: "unread",
        NoticesOnly.OVERDUE: "reply overdue",
    }
    found = find_notices(*opened(db, user), filters[only], account=account, page=ALL_PAGES)
    header = (
        "notice",
        "account",
        "served",
        "exceedances",
        "signatory",
        "reply_by",
        "state",
        "unread",
    )
    rows = [
        (
            line.letter.number,
            line.holder.code,
            line.letter.day,
            " ".join(str(item.exceedance_id) for item in line.letter.items),
            line.letter.signatory,
            line.letter.reply_by,
            line.state,
            line.unread,
        )
        for line in found.rows
    ]
    show_rows(form, "notices", header, rows)


@app.command()
def pdf(
    number: NoticeNumber,
    path: File,
    force: ForceOption = False,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Write a notice just as it was served."""
    from overstrength.ledger.notices.letters import notice_id_of
    from overstrength.views.notices import served_pdf

    save(served_pdf(*opened(db, user), notice_id_of(number)).data, path, force=force)


@app.command()
def answer(
    number: NoticeNumber,
    text: Annotated[str, typer.Option(help="What the answer says.")] = "",
    files: FilesOption = None,
    received: DayOption = None,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Enter the customer's answer."""
    from overstrength.ledger.notices.letters import notice_id_of
    from overstrength.workflows.notices import answer_notice

    uploads = [upload(path) for path in files or ()]
    action = answer_notice(*opened(db, user), notice_id_of(number), text, uploads, day(received))
    say(f"Entered as action {action}")


@app.command()
def withdraw(
    number: NoticeNumber,
    reason: Annotated[str, typer.Option(help="Why. The customer sees it.")],
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Withdraw a notice. It stays on record."""
    from overstrength.ledger.notices.letters import notice_id_of
    from overstrength.workflows.notices import withdraw_notice

    withdraw_notice(*opened(db, user), notice_id_of(number), reason)
    say(f"Notice {number} is withdrawn")


@app.command()
def defaults(
    wording: WordingOption = None,
    signatory: SignatoryOption = None,
    reply_days: Annotated[
        int | None, typer.Option(help="How long a customer has to answer.")
    ] = None,
    form: FormatOption = Format.TABLE,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Show or change what new notices start from."""
    from overstrength.views.notices import notice_defaults
    from overstrength.workflows.notices import set_notice_defaults

    database, actor = opened(db, user)
    given: dict[str, Any] = {"wording": wording, "signatory": signatory, "reply_days": reply_days}
    if changes := {name: value for name, value in given.items() if value is not None}:
        standing = notice_defaults(database, actor).model_dump(exclude={"id"})
        set_notice_defaults(database, actor, **standing | changes)
    usual = notice_defaults(database, actor)
    show_record(form, {name: getattr(usual, name) for name in given})

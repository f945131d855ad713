"""`mail ...`: setting email up, sending it, and seeing what became of it."""

from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from overstrength.cli.options import AsOption, DbOption, opened, read_password
from overstrength.cli.output import (
    Format,
    FormatOption,
    say,
    show_record,
    show_rows,
    warn,
    warn_of_some,
    working,
)

if TYPE_CHECKING:
    from overstrength.access import Actor
    from overstrength.store.database import Database

app = typer.Typer(help="Set up email, send it, and see what became of it.", no_args_is_help=True)

EmailNumbers = Annotated[
    list[int] | None, typer.Argument(metavar="[NUMBER]...", help="By default, all of them.")
]


@app.command("set-up")
def set_up(
    host: Annotated[str | None, typer.Option(help="The SMTP server.")] = None,
    port: Annotated[int | None, typer.Option(help="By default 587, 465 or 25.")] = None,
    security: Annotated[Literal["starttls", "tls", "none"] | None, typer.Option()] = None,
    login: Annotated[str | None, typer.Option("--user", help="The SMTP user, if any.")] = None,
    sender: Annotated[str | None, typer.Option(help="The address to send from.")] = None,
    dashboard: Annotated[str | None, typer.Option(help="Its public address, for links.")] = None,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Turn mail on, or change it. With --user, the password is asked for or read from input."""
    from dataclasses import replace

    from overstrength.views.mail import mail_status
    from overstrength.workflows.mail import set_up_mail

    database, actor = opened(db, user)
    status = mail_status(database, actor)
    if security not in (None, status.settings.security):
        port = port or 0
    given: dict[str, Any] = {"host": host, "port": port, "security": security, "user": login}
    given |= {"sender": sender, "dashboard": dashboard}
    changes = {name: value for name, value in given.items() if value is not None}
    settings = replace(status.settings, **changes)
    needs_password = settings.user and (login or not status.is_on)
    set_up_mail(database, actor, settings, read_password() if needs_password else "")
    say("Mail is on. `overstrength mail test ADDRESS` tries it.")


@app.command()
def off(db: DbOption = None, user: AsOption = None) -> None:
    """Turn mail off, and forget the mail server's password."""
    from overstrength.workflows.mail import turn_mail_off

    turn_mail_off(*opened(db, user))
    say("Mail is off")


@app.command()
def status(db: DbOption = None, user: AsOption = None, form: FormatOption = Format.TABLE) -> None:
    """Show the settings, and count what has not gone."""
    from dataclasses import asdict

    from overstrength.views.mail import mail_status

    found = mail_status(*opened(db, user))
    counts = {"waiting": found.waiting, "delayed": found.delayed, "failed": found.failed}
    show_record(form, {"on": found.is_on, **asdict(found.settings), **counts})


@app.command("test")
def try_(address: str, db: DbOption = None, user: AsOption = None) -> None:
    """Send one email now, and say what went wrong if it does not go."""
    from overstrength.workflows.mail import send_test_email

    send_test_email(*opened(db, user), address)
    say(f"The mail server took the test for {address}")


@app.command()
def send(db: DbOption = None, user: AsOption = None, form: FormatOption = Format.TABLE) -> None:
    """Send what is due. `serve` does this by itself."""
    show_record(form, _send(*opened(db, user)))


@app.command()
def digest(db: DbOption = None, user: AsOption = None, form: FormatOption = Format.TABLE) -> None:
    """Email staff what is waiting for them. Nobody gets two in a day."""
    from overstrength.views.digest import daily_digest
    from overstrength.workflows.mail import queue_digests

    database, actor = opened(db, user)
    outcomes = queue_digests(database, actor, daily_digest(database, actor))
    _send(database, actor)
    show_rows(form, "digests", ("user", "outcome"), outcomes)


@app.command("list")
def list_(
    search: Annotated[str, typer.Argument(help="A number, account, user or address.")] = "",
    state: Annotated[
        Literal["waiting", "sent", "failed", "cancelled", "no address"] | None, typer.Option()
    ] = None,
    db: DbOption = None,
    user: AsOption = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """List emails, the newest first."""
    from overstrength.store.moments import with_offset
    from overstrength.views.mail import all_emails

    header = ("number", "queued", "subject", "account", "user", "address", "state", "cause")
    rows = [
        (
            e.number,
            with_offset(e.queued_at),
            e.subject,
            e.account,
            e.user,
            e.address,
            e.state,
            e.cause,
        )
        for e in all_emails(*opened(db, user), search, state or "")
    ]
    show_rows(form, "emails", header, rows)


@app.command()
def retry(numbers: EmailNumbers = None, db: DbOption = None, user: AsOption = None) -> None:
    """Send failed or delayed emails now, each to its user's present address."""
    from overstrength.workflows.mail import send_again

    database, actor = opened(db, user)
    count = send_again(database, actor, numbers or None)
    show_record(Format.TABLE, {"queued again": count} | _send(database, actor))


@app.command()
def cancel(numbers: EmailNumbers = None, db: DbOption = None, user: AsOption = None) -> None:
    """Give up on failed or delayed emails. They stay listed."""
    from overstrength.workflows.mail import give_up_emails

    say(f"Cancelled {give_up_emails(*opened(db, user), numbers or None):,}")


def _send(db: "Database", actor: "Actor") -> dict[str, int]:
    from overstrength.views.mail import mail_status
    from overstrength.workflows.mail_sending import send_mail

    with working("Sending"):
        done = send_mail(db, actor)
    warn_of_some(done.problems)
    left = mail_status(db, actor)
    if not left.is_on:
        warn("Mail is off, so nothing is sent. `overstrength mail set-up` turns it on.")
    elif left.delayed:
        warn("Some emails will be tried again later. `overstrength mail retry` tries them now.")
    if left.failed:
        warn("Some emails have failed. `overstrength mail list --state failed` says why.")
    return {"sent": done.sent, "waiting": left.waiting, "failed": left.failed}

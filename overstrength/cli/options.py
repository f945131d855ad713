"""Options that several commands share."""

import sys
from contextlib import ExitStack
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from overstrength.cli.output import warn

if TYPE_CHECKING:
    from lab import Upload
    from overstrength.access import Actor
    from overstrength.store.database import Database

DbOption = Annotated[
    str | None,
    typer.Option(
        "--db",
        envvar="OVERSTRENGTH_DB",
        metavar="PATH|URL",
        help="A SQLite file or a PostgreSQL URL. By default, a file in your data folder.",
    ),
]
AsOption = Annotated[
    str | None,
    typer.Option("--as", envvar="OVERSTRENGTH_USER", metavar="USER", help="Act as this user."),
]
ReasonOption = Annotated[str, typer.Option(help="Why. It is kept on record.")]
DayOption = Annotated[
    str | None, typer.Option("--date", help="Such as 2025-06-30; today by default.")
]
AccountsOption = Annotated[
    list[str] | None, typer.Option("--account", help="Only this account. May be repeated.")
]
SupersedeOption = Annotated[
    bool, typer.Option("--supersede", help="Confirm that what differs replaces what is stored.")
]
ConfirmPdfOption = Annotated[
    bool,
    typer.Option("--confirm-pdf", help="Confirm that you checked what `read` gives for each PDF."),
]
PeriodOption = Annotated[
    str, typer.Option(help="A month (2025-06), a year, a quarter, or 2025-05-15..2025-06-14.")
]
OutputOption = Annotated[
    Path | None, typer.Option("--output", "-o", help="Write to this file, which must be new.")
]
ForceOption = Annotated[bool, typer.Option("--force", help="Replace what is there.")]
IssueOption = Annotated[bool, typer.Option("--issue", help="Number and store them for good.")]
File = Annotated[Path, typer.Argument(metavar="FILE")]

OPEN = ExitStack()
"""What a command has opened, for `main` to close when it ends."""


def pairs(option: str, given: list[str] | None) -> dict[str, str]:
    """Read an option that is repeated as KEY=VALUE."""
    from lab import InputError, Problem

    found: dict[str, str] = {}
    for item in given or ():
        key, equals, value = (part.strip() for part in item.partition("="))
        if not (key and equals):
            raise InputError(Problem(option, f'"{item}" should be written KEY=VALUE'))
        if found.setdefault(key, value) != value:
            raise InputError(Problem(option, f'"{key}" is given twice'))
    return found


def save(content: str | bytes, path: Path | None, *, force: bool = False) -> None:
    """Write to a file, or text to standard output. Nothing is replaced unasked."""
    from overstrength.whole_files import write_whole

    if path is None:
        typer.echo(content, nl=False)
        return
    write_whole(path, content.encode() if isinstance(content, str) else content, force=force)
    typer.echo(f"Wrote {path}", err=True)


def opened(location: str | None, user: str | None) -> "tuple[Database, Actor]":
    """The database, and who is acting on it."""
    from overstrength.access import operator
    from overstrength.workflows.upgrading import open_records

    db = open_records(location, tell=warn)
    OPEN.callback(db.close)
    if not user:
        return db, operator()
    from overstrength.views.users import acting_as

    return db, acting_as(db, operator(), user)


def read_password() -> str:
    """Never an option, which other users of the machine could see."""
    if sys.stdin.isatty():
        return str(typer.prompt("Password", hide_input=True, confirmation_prompt=True))
    return sys.stdin.readline().rstrip("\r\n")


def upload(path: Path) -> "Upload":
    from lab.reading.request import opened

    return opened(path)


def day(text: str | None) -> date:
    """A day given as 2025-06-30. With none, today."""
    from lab import InputError
    from lab.common.periods import Period

    if text is None:
        return date.today()
    if (period := Period.parse(text)).days != 1:
        raise InputError(f'"{text}" is not a day, such as 2025-06-30')
    return period.start

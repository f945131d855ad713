"""`init`, `settings`, `verify`, `backup`, `restore` and `user ...`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from overstrength.cli.options import AccountsOption, AsOption, DbOption, ForceOption, opened, pairs
from overstrength.cli.output import (
    Format,
    FormatOption,
    say,
    show_json,
    show_record,
    show_rows,
    warn_of_some,
    working,
)

if TYPE_CHECKING:
    from overstrength.access import Role

_STANDARD_OUTPUT = 1

user = typer.Typer(help="Manage who can sign in to the dashboard.", no_args_is_help=True)

File = Annotated[Path, typer.Argument(metavar="FILE")]
Roles = Annotated[
    list[str] | None,
    typer.Option("--role", help="technician, officer, administrator or customer. May be repeated."),
]


def init(db: DbOption = None, form: FormatOption = Format.TABLE) -> None:
    """Make the database, or bring one that exists up to date. Nothing in it is lost."""
    from overstrength.workflows.upgrading import open_records

    database = open_records(db, create=True)
    database.close()
    show_record(form, {"database": database.place})


def settings(
    changes: Annotated[list[str] | None, typer.Argument(metavar="[KEY=VALUE]...")] = None,
    db: DbOption = None,
    acting: AsOption = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """Show the utility's settings, after changing any that are given."""
    from overstrength.views.settings import get_settings
    from overstrength.workflows.settings import change_settings

    asked = opened(db, acting)
    now = (
        change_settings(*asked, **pairs("a setting", changes)) if changes else get_settings(*asked)
    )
    show_record(form, dict(now))


def verify(db: DbOption = None, acting: AsOption = None, form: FormatOption = Format.TABLE) -> None:
    """Check the audit trail, and work every issued bill out again. Exits with 1 on a fault."""
    from overstrength.views import verification

    with working("Verifying") as progress:
        found = verification.verify(*opened(db, acting), progress)
    warn_of_some(found.faults)
    if form is Format.JSON:
        show_json(vars(found))
    else:
        show_record(form, vars(found) | {"faults": len(found.faults)})
    if found.faults:
        raise typer.Exit(1)


def backup(
    path: File,
    force: ForceOption = False,
    db: DbOption = None,
    acting: AsOption = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """Copy the whole database to one file. It is safe while others are working."""
    from overstrength.whole_files import descriptor_of
    from overstrength.workflows import backups

    with working("Backing up"):
        backups.backup(*opened(db, acting), path, force=force)
    if descriptor_of(path) != _STANDARD_OUTPUT:  # Or the record would end up in the backup.
        show_record(form, {"backup": str(path)})


def restore(
    path: File, force: ForceOption = False, db: DbOption = None, form: FormatOption = Format.TABLE
) -> None:
    """Fill a new or empty database from a backup."""
    from overstrength.access import operator
    from overstrength.workflows import backups

    with working("Restoring"):
        backups.restore(db, operator(), path, force=force)
    show_record(form, {"restored": str(path)})


@user.command()
def add(
    name: str,
    roles: Roles = None,
    accounts: AccountsOption = None,
    db: DbOption = None,
    acting: AsOption = None,
) -> None:
    """Add a user. The password is asked for, or read from standard input."""
    from overstrength.workflows.users import add_user

    add_user(*opened(db, acting), name, _password(), _roles(roles), accounts or ())
    say(f"Added {name}")


@user.command()
def change(
    name: str,
    roles: Roles = None,
    accounts: AccountsOption = None,
    active: Annotated[bool | None, typer.Option("--activate/--deactivate")] = None,
    db: DbOption = None,
    acting: AsOption = None,
) -> None:
    """Replace a user's roles or accounts, or stop them from signing in."""
    from overstrength.workflows.users import change_user

    change_user(
        *opened(db, acting),
        name,
        roles=_roles(roles) or None,
        accounts=accounts or None,
        active=active,
    )
    say(f"Changed {name}")


@user.command()
def password(name: str, db: DbOption = None, acting: AsOption = None) -> None:
    """Set a user's password, which signs them out everywhere."""
    from overstrength.workflows.users import set_password

    set_password(*opened(db, acting), name, _password())
    say(f"Set the password of {name}")


@user.command("list")
def list_(db: DbOption = None, acting: AsOption = None, form: FormatOption = Format.TABLE) -> None:
    """List the users."""
    from overstrength.views.users import list_users

    rows = [
        (u.name, " ".join(u.roles), " ".join(u.accounts), u.active)
        for u in list_users(*opened(db, acting))
    ]
    show_rows(form, "users", ("name", "roles", "accounts", "active"), rows)


def _password() -> str:
    if sys.stdin.isatty():
        return str(typer.prompt("Password", hide_input=True, confirmation_prompt=True))
    return sys.stdin.readline().rstrip("\r\n")


def _roles(names: list[str] | None) -> "list[Role]":
    from lab import InputError
    from overstrength.access import Role

    if unknown := set(names or ()) - set(Role):
        raise InputError(f'there is no role "{min(unknown)}" (expected {", ".join(Role)})')
    return [Role(name) for name in names or ()]

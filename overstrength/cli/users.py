"""`user ...`: who can sign in to the dashboard."""

from typing import TYPE_CHECKING, Annotated

import typer

from overstrength.cli.options import AccountsOption, AsOption, DbOption, opened, read_password
from overstrength.cli.output import Format, FormatOption, say, show_rows

if TYPE_CHECKING:
    from overstrength.access import Role

app = typer.Typer(help="Manage who can sign in to the dashboard.", no_args_is_help=True)

Roles = Annotated[
    list[str] | None,
    typer.Option("--role", help="technician, officer, administrator or customer. May be repeated."),
]
EmailOption = Annotated[str | None, typer.Option(help='Their email address, or "" for none.')]


@app.command()
def add(
    name: str,
    roles: Roles = None,
    accounts: AccountsOption = None,
    email: EmailOption = None,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Add a user. The password is asked for, or read from standard input."""
    from overstrength.workflows.users import add_user

    add_user(*opened(db, user), name, read_password(), _roles(roles), accounts or (), email or "")
    say(f"Added {name}")


@app.command()
def invite(
    name: str,
    email: Annotated[str, typer.Option(help="Where the invitation goes.")],
    roles: Roles = None,
    accounts: AccountsOption = None,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Add a user, and email them a link with which to choose their own password."""
    from overstrength.workflows.users import invite_user

    invite_user(*opened(db, user), name, email, _roles(roles), accounts or ())
    say(f"Added {name}, and queued their invitation")


@app.command()
def link(name: str, db: DbOption = None, user: AsOption = None) -> None:
    """Email a user a new link with which to choose a password."""
    from overstrength.workflows.password_links import email_password_link

    email_password_link(*opened(db, user), name)
    say(f"Queued a link for {name}")


@app.command()
def change(
    name: str,
    roles: Roles = None,
    accounts: AccountsOption = None,
    active: Annotated[bool | None, typer.Option("--activate/--deactivate")] = None,
    email: EmailOption = None,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Replace a user's roles, accounts or email address, or stop them from signing in."""
    from overstrength.workflows.users import change_user

    change_user(
        *opened(db, user),
        name,
        roles=_roles(roles) or None,
        accounts=accounts or None,
        active=active,
        email=email,
    )
    say(f"Changed {name}")


@app.command()
def password(name: str, db: DbOption = None, user: AsOption = None) -> None:
    """Set a user's password, which signs them out everywhere."""
    from overstrength.workflows.users import set_password

    set_password(*opened(db, user), name, read_password())
    say(f"Set the password of {name}")


@app.command("list")
def list_(db: DbOption = None, user: AsOption = None, form: FormatOption = Format.TABLE) -> None:
    """List the users."""
    from overstrength.views.users import list_users

    rows = [
        (u.name, " ".join(u.roles), " ".join(u.accounts), u.active, u.email)
        for u in list_users(*opened(db, user))
    ]
    show_rows(form, "users", ("name", "roles", "accounts", "active", "email"), rows)


def _roles(names: list[str] | None) -> "list[Role]":
    from lab import InputError
    from overstrength.access import Role

    if unknown := set(names or ()) - set(Role):
        raise InputError(f'there is no role "{min(unknown)}" (expected {", ".join(Role)})')
    return [Role(name) for name in names or ()]

"""`import accounts`, and seeing or withdrawing an imported list of accounts or of volumes."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from overstrength.cli import files
from overstrength.cli.options import AsOption, DbOption, File, ReasonOption, day, opened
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
    from overstrength.ledger.lists.report import ListReport

PreviewOption = Annotated[bool, typer.Option("--preview", help="Say what would happen, and stop.")]


def accounts(
    path: File,
    tariff: Annotated[str, typer.Option(help="The tariff of the rows that name none.")] = "",
    name_sites: Annotated[
        bool, typer.Option("--name-sites", help="Give an account with no site one named after it.")
    ] = False,
    skip_closed: Annotated[
        bool, typer.Option("--skip-closed", help="Leave out new accounts whose status is closed.")
    ] = False,
    changes_from: Annotated[
        str, typer.Option(metavar="DAY", help="When changes of terms apply, if no row says.")
    ] = "",
    preview: PreviewOption = False,
    dates: files.DatesOption = None,
    skip_bad_rows: files.SkipOption = False,
    profile: files.ProfileOption = "",
    db: DbOption = None,
    user: AsOption = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """A billing system's list, or: account, name, tariff, site, from and facts. A row a site."""
    from overstrength.ledger.accounts.from_lists import AccountChoices
    from overstrength.views.rules import list_profiles
    from overstrength.workflows.account_lists import import_accounts, preview_accounts

    database, actor = opened(db, user)
    stored = list_profiles(database, actor) if profile else {}
    options = files.read_options(
        dates=dates, skip_bad_rows=skip_bad_rows, profile=profile, stored=stored
    )
    choices = AccountChoices(
        tariff=tariff.strip(),
        name_sites=name_sites,
        skip_closed=skip_closed,
        changes_from=day(changes_from) if changes_from else None,
    )
    folders = (path.parent, Path())
    if preview:
        report = preview_accounts(database, actor, path, options, choices, tariff_folders=folders)
        show_preview(form, report)
        return
    with working("Importing accounts"):
        saved = import_accounts(database, actor, path, options, choices, tariff_folders=folders)
    warn_of_some(saved.warnings)
    show_record(
        form, {"added": saved.added, "changed": saved.changed, "unchanged": saved.unchanged}
    )


def show_preview(form: Format, report: "ListReport") -> None:
    """A row for each account or volume. Everything else goes to standard error."""
    for table in report.listing.tables:
        uses = (f"{use.heading} → {report.label(use.role)}" for use in table.columns)
        warn(f"{table.source.at(table.row)}: {'; '.join(uses)}")
    warn_of_some(
        [*report.queries, *report.listing.titles, *report.listing.notes(), *report.warnings]
    )
    headings = list(dict.fromkeys(name for entry in report.entries for name in entry.stored))
    header = ["place", "account", "outcome", *map(_as_key, headings), "note"]
    rows = [
        [e.place, e.account, e.fate.value, *(e.stored.get(name, "") for name in headings), e.note]
        for e in report.entries
    ]
    show_rows(form, "rows", header, rows)


def _as_key(heading: str) -> str:
    return heading.lower().replace(" ", "_")


def lists(db: DbOption = None, user: AsOption = None, form: FormatOption = Format.TABLE) -> None:
    """Show the lists of accounts and of volumes that have been imported."""
    from overstrength.store.work import local
    from overstrength.views.lists import find_lists
    from overstrength.views.paging import ALL_PAGES

    header = ["list", "kind", "file", "new", "changed", "unchanged"]
    header += ["entered_at", "entered_by", "withdrawn_because"]
    rows = [
        [
            *(each.id, each.kind, each.name, each.new, each.changed, each.unchanged),
            *(local(each.entered_at), each.entered_by, each.withdrawn_because),
        ]
        for each in find_lists(*opened(db, user), page=ALL_PAGES).rows
    ]
    show_rows(form, "lists", header, rows)


def withdraw_list(
    number: Annotated[int, typer.Argument(metavar="NUMBER", help="See `import lists`.")],
    reason: ReasonOption = "",
    preview: PreviewOption = False,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Take back a list of accounts or of volumes. It stays on record."""
    from overstrength.workflows import lists

    if preview:
        outcome = lists.preview_withdrawal(*opened(db, user), number)
    else:
        outcome = lists.withdraw_list(*opened(db, user), number, reason)
        say(f"Withdrew list {number}")
    warn_of_some(outcome.cautions)
    show_record(Format.TABLE, outcome.counts)

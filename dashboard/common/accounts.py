"""The list of accounts, and one account's page, whose parts depend on who is looking."""

from collections.abc import Callable
from functools import partial

from dashboard.administrator import account_details, account_lists, audit, imported_lists, volumes
from dashboard.common.statement import bill_row
from dashboard.officer import added_charges, exceedances, permits, trends
from dashboard.ui import words
from dashboard.ui.blocks import actions, parameter, tabs, title
from dashboard.ui.markup import link, link_button
from dashboard.ui.pickers import search_box
from dashboard.ui.tables import Cells, listing
from overstrength.access import Actor, Role
from overstrength.store.database import Database
from overstrength.views.accounts import AccountFile, account_file, find_accounts
from overstrength.views.bills import find_bills

AccountTab = Callable[[Database, Actor, AccountFile], None]


def show(db: Database, actor: Actor) -> None:
    if code := parameter("account"):
        _one(db, actor, account_file(db, actor, code))
        return
    title("Accounts")
    parts: dict[str, Callable[[Database, Actor], None]] = {
        "Find": _find,
        "Add an account": account_details.add,
        "Import a list": account_lists.show,
        imported_lists.TAB: partial(imported_lists.show, "accounts"),
    }
    tabs("accounts", {name: partial(part, db, actor) for name, part in parts.items()})


def _find(db: Database, actor: Actor) -> None:
    listing(
        partial(find_accounts, db, actor, search_box("Name or number", "accounts search")),
        _row,
        "No account matches. Add one, or import a list.",
    )


def _row(account: AccountFile) -> Cells:
    terms = account.terms
    return {
        "Name": link(account.name, "accounts", account=account.code),
        "Number": account.code,
        "Tariff": terms and terms.tariff.title,
        "Sites": terms and ", ".join(terms.sites),
        "Status": "" if account.current else words.state("closed"),
    }


def _one(db: Database, actor: Actor, account: AccountFile) -> None:
    title(
        account.name,
        f"Account {account.code}",
        account.terms and account.terms.tariff.title,
        None if account.current else words.state("closed"),
        back=("Accounts", "accounts"),
    )
    parts: dict[str, AccountTab] = {
        "Details": account_details.show,
        "Volumes": volumes.of_account,
        "History": audit.of_account,
    }
    if Role.OFFICER in actor.roles:
        parts = {
            "Trends and loads": trends.show,
            "Bills": _bills,
            "Exceedances": exceedances.of_account,
            "Added charges": added_charges.show,
            "Permits and holds": permits.show,
        } | parts
    drawn = {name: partial(part, db, actor, account) for name, part in parts.items()}
    tabs("accounts", drawn, account=account.code)


def _bills(db: Database, actor: Actor, account: AccountFile) -> None:
    actions(link_button("The latest period, as it stands", "billing", account=account.code))
    listing(
        partial(find_bills, db, actor, account=account.code),
        bill_row,
        "Nothing has been issued to this account. Draft a period under Billing.",
    )

"""The list of accounts, and one account's page, whose parts depend on who is looking."""

from collections.abc import Callable, Iterator
from functools import partial

from dashboard.administrator import account_details, account_lists, audit, imported_lists, volumes
from dashboard.common.statement import bill_row
from dashboard.officer import (
    added_charges,
    due,
    duties,
    exceedances,
    noncompliance,
    permits,
    trends,
)
from dashboard.ui import words
from dashboard.ui.blocks import actions, parameter, section, tabs, title
from dashboard.ui.markup import Html, badge, joined, link, link_button, tag
from dashboard.ui.pickers import search_box
from dashboard.ui.tables import Cells, listing
from overstrength.access import Actor, Role
from overstrength.store.database import Database
from overstrength.views.accounts import AccountFile, account_file, find_accounts
from overstrength.views.bills import find_bills
from overstrength.views.standing import AccountStanding, StandingLine, find_standings, standing_of

AccountTab = Callable[[Database, Actor, AccountFile], None]


def show(db: Database, actor: Actor) -> None:
    if code := parameter("account"):
        _one(db, actor, account_file(db, actor, code))
        return
    title("Accounts")
    parts: dict[str, Callable[[Database, Actor], None]] = {"Find": _find}
    if Role.OFFICER in actor.roles:
        parts[due.TAB] = due.show
    parts |= {
        "Add an account": account_details.add,
        "Import a list": account_lists.show,
        imported_lists.TAB: partial(imported_lists.show, "accounts"),
    }
    tabs("accounts", {name: partial(part, db, actor) for name, part in parts.items()})


def _find(db: Database, actor: Actor) -> None:
    search = search_box("Name or number", "accounts search")
    none = "No account matches. Add one, or import a list."
    if Role.OFFICER in actor.roles:
        listing(partial(find_standings, db, actor, search), _standing_row, none)
    else:
        listing(partial(find_accounts, db, actor, search), _row, none)


def _row(account: AccountFile) -> Cells:
    terms = account.terms
    return {
        "Name": link(account.name, "accounts", account=account.code),
        "Number": account.code,
        "Tariff": terms and terms.tariff.title,
        "Sites": terms and ", ".join(terms.sites),
        "Status": "" if account.current else words.state("closed"),
    }


def _standing_row(line: StandingLine) -> Cells:
    amounts = [words.charged(amount, currency) for currency, amount in line.billed.items()]
    return {
        **_row(line.account),
        "Standing": joined(*(tag("div", each) for each in _badges(line.standing))),
        "Billed in 12 months": amounts[0] if len(amounts) == 1 else " and ".join(amounts),
    }


def _badges(standing: AccountStanding) -> Iterator[Html]:
    if standing.is_good:
        yield badge("Good", "good")
    if standing.is_noncompliant:
        yield badge("Significant non-compliance", "bad")
    if standing.late:
        yield badge(
            "1 duty late" if standing.late == 1 else f"{standing.late:,} duties late", "warn"
        )
    if standing.open_exceedances:
        yield badge(words.counted(standing.open_exceedances, "open exceedance"), "warn")
    if standing.permit:
        yield badge(f"Permit {standing.permit}", "warn")


def _one(db: Database, actor: Actor, account: AccountFile) -> None:
    is_officer = Role.OFFICER in actor.roles
    title(
        account.name,
        f"Account {account.code}",
        account.terms and account.terms.tariff.title,
        None if account.current else words.state("closed"),
        *(_badges(standing_of(db, actor, account.code)) if is_officer else ()),
        back=("Accounts", "accounts"),
    )
    parts: dict[str, AccountTab] = {
        "Details": account_details.show,
        "Volumes": volumes.of_account,
        "History": _history if is_officer else audit.of_account,
    }
    if is_officer:
        parts = {
            "Trends and loads": trends.show,
            "Bills": _bills,
            "Exceedances": exceedances.of_account,
            duties.TAB: duties.of_account,
            permits.TAB: permits.show,
            "Added charges": added_charges.show,
        } | parts
    drawn = {name: partial(part, db, actor, account) for name, part in parts.items()}
    tabs("accounts", drawn, account=account.code)


def _history(db: Database, actor: Actor, account: AccountFile) -> None:
    noncompliance.of_account(db, actor, account)
    section("Everything that was done")
    audit.of_account(db, actor, account)


def _bills(db: Database, actor: Actor, account: AccountFile) -> None:
    actions(link_button("The latest period, as it stands", "billing", account=account.code))
    listing(
        partial(find_bills, db, actor, account=account.code),
        bill_row,
        "Nothing has been issued to this account. Draft a period under Billing.",
    )

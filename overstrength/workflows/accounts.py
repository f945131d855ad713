"""Accounts and their sites: adding them one at a time or from a file, and changing their terms."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path

import lab
from lab import InputError, Problem, ReadOptions, Upload
from lab.common.periods import DAY, Period
from lab.common.problems import attempt, located
from lab.common.rule_files import RuleFile
from overstrength.access import ACCOUNT_KEEPERS, Actor
from overstrength.ledger.accounts.entering import AccountDetails, AccountsSaved, enter_accounts
from overstrength.ledger.accounts.lookup import account_coded, site_named
from overstrength.ledger.accounts.terms import NewTerms, store_terms, with_first_day
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.ledger.consequences import terms_changed
from overstrength.store.database import Database
from overstrength.store.work import Work
from overstrength.workflows.rules import RulesSaved, store_rules

__all__ = [
    "AccountDetails",
    "AccountsSaved",
    "close_account",
    "describe_site",
    "import_accounts",
    "save_account",
    "set_first_day",
]

_COLUMNS = {
    "account": ["account", "account number", "account no", "account id", "compte"],
    "name": ["name", "account name", "customer", "customer name", "business", "nom"],
    "tariff": ["tariff", "tarif"],
    "site": ["site", "monitoring point", "sample point", "manhole"],
    "contact": ["contact"],
    "address": ["address", "adresse"],
    "email": ["email", "e-mail", "courriel"],
    "phone": ["phone", "telephone"],
    "from": ["from", "starts", "start date", "effective", "effective date"],
}


def save_account(db: Database, actor: Actor, details: AccountDetails) -> AccountsSaved:
    """Add an account, or change one. Sites that it names for the first time are added too."""
    with db.work(actor, *ACCOUNT_KEEPERS) as work:
        return enter_accounts(work, [details])


def import_accounts(
    db: Database,
    actor: Actor,
    file: Upload | Path,
    options: ReadOptions | None = None,
    *,
    tariff_folders: Sequence[Path] = (),
) -> AccountsSaved:
    """Save every account in a file, or none. Tariff paths are followed from `tariff_folders`."""
    actor.require(*ACCOUNT_KEEPERS)
    options = options or ReadOptions()
    listing = lab.read_table(
        file, _COLUMNS, required=("account", "tariff"), dates=["from"], options=options
    )
    groups: dict[tuple[str, str], list[tuple[str, dict[str, str]]]] = defaultdict(list)
    for place, cells in listing:
        groups[cells["account"], cells["from"]].append((place, cells))
    with db.work(actor, *ACCOUNT_KEEPERS) as work:
        problems: list[Problem] = []
        stored = _tariffs_by_path(work, {row.cells["tariff"] for row in listing}, tariff_folders)
        names = {path: each.name for path, each in stored.items()}
        found = [attempt(problems, _details, rows, names) for rows in groups.values()]
        saved = enter_accounts(work, [details for details in found if details], problems)
    queries = (warning for each in stored.values() for warning in each.warnings)
    return replace(saved, warnings=(*queries, *saved.warnings, *listing.notes()))


def close_account(db: Database, actor: Actor, code: str, starts: date) -> None:
    """Stop billing an account from a day, and end any later terms. New ones open it again."""
    with db.work(actor, *ACCOUNT_KEEPERS) as work:
        account = account_coded(work, code)
        spans = Timeline.of_accounts(work, [account.id]).spans(account.id)
        if spans and spans[-1].days.end < starts - DAY:
            closed = spans[-1].days.end + DAY
            raise InputError(
                f"account {code} is closed from {closed} already; to close it later, first give "
                f"it terms from {closed}"
            )
        for span in spans:
            if span.days.start >= starts:
                work.notices.append(f"Its terms from {span.days.start} no longer apply.")
        store_terms(work, [NewTerms(account.id, code, starts)])
        work.audit("closed an account", code, after={"from": starts}, account_id=account.id)
        terms_changed(work, [account.id])


def set_first_day(db: Database, actor: Actor, code: str, day: date) -> None:
    """Say that an account opened on another day than the one on record, earlier or later."""
    with db.work(actor, *ACCOUNT_KEEPERS) as work:
        account = account_coded(work, code)
        timeline = Timeline.of_accounts(work, [account.id])
        store_terms(work, with_first_day(day, account.id, code, timeline))
        work.audit("corrected a first day", code, after={"from": day}, account_id=account.id)
        terms_changed(work, [account.id])


def describe_site(db: Database, actor: Actor, name: str, description: str) -> None:
    """Say where a monitoring point is, for whoever goes to sample it."""
    with db.work(actor, *ACCOUNT_KEEPERS) as work:
        site = site_named(work, name)
        work.audit("described a site", name, before=site.description, after=description)
        work.change(site, description=description.strip())


def _tariffs_by_path(
    work: Work, references: set[str], folders: Sequence[Path]
) -> dict[str, RulesSaved]:
    """Store the tariff files that accounts name."""
    paths = {
        r: folder / r
        for r in sorted(references)
        for folder in reversed(folders)
        if r.lower().endswith(".toml") and (folder / r).is_file()
    }
    return {r: store_rules(work, RuleFile.open(path)) for r, path in paths.items()}


def _details(rows: list[tuple[str, dict[str, str]]], tariffs: Mapping[str, str]) -> AccountDetails:
    """An account from its rows, which differ only in their site or leave cells blank."""
    cells: dict[str, str] = {}
    for place, row in rows:
        for key, text in row.items():
            if text and key != "site" and cells.setdefault(key, text) != text:
                cause = (
                    f'{key} is "{text}" here, but "{cells[key]}" on an earlier row of the account'
                )
                raise InputError(Problem(place, cause))
    place = rows[0][0]
    contact = [cells[key] for key in ("contact", "address", "email", "phone") if key in cells]
    with located(place):
        starts = Period.parse(cells["from"]).start if "from" in cells else None
    return AccountDetails(
        code=cells.get("account", ""),
        name=cells.get("name", ""),
        tariff=tariffs.get(tariff := cells.get("tariff", ""), tariff),
        sites=[row["site"] for _, row in rows if row["site"]],
        facts={key: text for key, text in cells.items() if key not in _COLUMNS},
        contact="\n".join(contact) or None,
        starts=starts,
        place=place,
    )

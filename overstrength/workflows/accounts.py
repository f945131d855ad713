"""Accounts and their sites: adding them one at a time or from a file, and changing their terms."""

import json
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path

from sqlalchemy import select
from sqlmodel import col

import lab
from lab import InputError, Problem, ReadOptions, Upload
from lab.periods import Period
from lab.problems import attempt, located, refuse
from lab.rulefiles import RuleFile
from overstrength.access import Actor, Role
from overstrength.ledger.consequences import terms_changed
from overstrength.ledger.rules import tariff_named
from overstrength.ledger.terms import Span, account_coded, during, site_named, spans_of
from overstrength.store.database import Database
from overstrength.store.tables import Account, Site, Terms, TermsSite
from overstrength.store.work import Work, required
from overstrength.workflows.rules import store_rules
from surcharge.facts import Facts

_KEEPERS = (Role.ADMINISTRATOR, Role.OFFICER)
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


@dataclass(frozen=True)
class AccountDetails:
    """An account, with its terms from a day. A new account needs no day."""

    code: str
    name: str
    tariff: str
    sites: Sequence[str] = ()
    facts: Mapping[str, str] = field(default_factory=dict)
    contact: str | None = None
    starts: date | None = None
    place: str = ""


@dataclass(frozen=True)
class AccountsSaved:
    added: int
    changed: int
    unchanged: int
    warnings: tuple[str, ...]


def save_account(db: Database, actor: Actor, details: AccountDetails) -> AccountsSaved:
    """Add an account, or change one. Sites that it names for the first time are added too."""
    with db.work(actor, *_KEEPERS) as work:
        return _save(work, [details])


def import_accounts(
    db: Database,
    actor: Actor,
    file: Upload | Path,
    options: ReadOptions | None = None,
    *,
    tariff_folders: Sequence[Path] = (),
) -> AccountsSaved:
    """Save every account in a file, or none. Tariff paths are followed from `tariff_folders`."""
    actor.require(*_KEEPERS)
    options = options or ReadOptions()
    listing = lab.read_table(
        file, _COLUMNS, required=("account", "tariff"), dates=["from"], options=options
    )
    groups: dict[tuple[str, str], list[tuple[str, dict[str, str]]]] = defaultdict(list)
    for place, cells in listing:
        groups[cells["account"], cells["from"]].append((place, cells))
    with db.work(actor, *_KEEPERS) as work:
        problems: list[Problem] = []
        names = _tariffs_by_path(work, {row.cells["tariff"] for row in listing}, tariff_folders)
        found = [attempt(problems, _details, rows, names) for rows in groups.values()]
        saved = _save(work, [details for details in found if details], problems)
    return replace(saved, warnings=(*saved.warnings, *listing.notes()))


def close_account(db: Database, actor: Actor, code: str, starts: date) -> None:
    """Stop billing an account from a day. New terms from a later day open it again."""
    with db.work(actor, *_KEEPERS) as work:
        account = account_coded(work, code)
        work.add(Terms(account_id=account.id, starts=starts, tariff="", facts="{}"))
        work.audit("closed an account", code, after={"from": starts}, account_id=account.id)
        terms_changed(work, [account.id], starts)


def describe_site(db: Database, actor: Actor, name: str, description: str) -> None:
    """Say where a monitoring point is, for whoever goes to sample it."""
    with db.work(actor, *_KEEPERS) as work:
        site = site_named(work, name)
        work.audit("described a site", name, before=site.description, after=description)
        work.change(site, description=description.strip())


def _tariffs_by_path(work: Work, references: set[str], folders: Sequence[Path]) -> dict[str, str]:
    """Store the tariff files that accounts name, and give the name that each goes by."""
    paths = {
        r: folder / r
        for r in sorted(references)
        for folder in reversed(folders)
        if r.lower().endswith(".toml") and (folder / r).is_file()
    }
    return {r: store_rules(work, RuleFile.open(path)).name for r, path in paths.items()}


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


def _save(
    work: Work, accounts: Sequence[AccountDetails], problems: Sequence[Problem] = ()
) -> AccountsSaved:
    problems, warnings = list(problems), []
    for details in accounts:
        warnings += attempt(problems, _check, work, details) or []
    refuse(problems)
    site_ids = _site_ids(work, [site.strip() for details in accounts for site in details.sites])
    known = {account.code: account for account in work.all(Account)}
    histories = spans_of(work, [known[a.code].id for a in accounts if a.code in known])
    new = {d.code: d for d in reversed(accounts) if d.code not in known}
    rows = [
        {"code": c, "name": d.name or c, "contact": d.contact or ""}
        for c, d in reversed(new.items())
    ]
    ids = dict(zip(reversed(new), work.add_all(Account, rows), strict=True))
    ids |= {code: account.id for code, account in known.items()}

    terms: list[tuple[AccountDetails, list[int]]] = []
    touched = set()
    for details in accounts:
        sites = sorted({site_ids[site.strip().casefold()] for site in details.sites})
        if details.code in known and _rename(work, known[details.code], details):
            touched.add(details.code)
        if attempt(
            problems, _differs, details, sites, histories[ids[details.code]], details.code in new
        ):
            terms.append((details, sites))
            touched.add(details.code)
    refuse(problems)
    _add_terms(work, terms, ids)
    unchanged = len({details.code for details in accounts} - touched)
    return AccountsSaved(
        len(new), len(touched - set(new)), unchanged, tuple(dict.fromkeys(warnings))
    )


def _check(work: Work, details: AccountDetails) -> list[str]:
    with located(details.place):
        if required(details.code, "the account's number") != details.code:
            raise InputError("the account's number has spaces around it")
        for site in details.sites:
            required(site, "a site's name")
        tariff = tariff_named(work, required(details.tariff, "the tariff"))
        return [f"{tariff.name}: {text}" for text in Facts(tariff.facts, details.facts).warnings]


def _site_ids(work: Work, names: Sequence[str]) -> dict[str, int]:
    """Every site's number by its name in any letter case, once the new ones are added."""
    ids = {name.casefold(): n for n, name in work.rows(select(col(Site.id), col(Site.name)))}
    new = {name.casefold(): name for name in names if name.casefold() not in ids}
    return ids | dict(
        zip(new, work.add_all(Site, [{"name": n} for n in new.values()]), strict=True)
    )


def _rename(work: Work, account: Account, details: AccountDetails) -> bool:
    before = {"name": account.name, "contact": account.contact}
    contact = account.contact if details.contact is None else details.contact.strip()
    after = {"name": details.name.strip() or account.name, "contact": contact}
    if after != before:
        work.change(account, **after)
        work.audit(
            "changed an account", account.code, before=before, after=after, account_id=account.id
        )
    return after != before


def _differs(details: AccountDetails, sites: list[int], history: list[Span], is_new: bool) -> bool:
    day = details.starts
    standing = during(history, Period(day, day)) if day else history
    wanted = (details.tariff, _given(details.facts), tuple(sites))
    if any(wanted == (span.tariff, span.facts, span.site_ids) for span in standing):
        return False
    if not (day or is_new):
        cause = (
            f"account {details.code} exists with another tariff, facts or sites; give the day "
            'from which the change applies, in a column "from"'
        )
        raise InputError(Problem(details.place, cause))
    return True


def _given(facts: Mapping[str, str]) -> dict[str, str]:
    return {key: text.strip() for key, text in facts.items() if text.strip()}


def _add_terms(
    work: Work, terms: Sequence[tuple[AccountDetails, list[int]]], ids: Mapping[str, int]
) -> None:
    if not terms:
        return
    histories = spans_of(work, {ids[details.code] for details, _ in terms})
    rows = []
    for details, _ in terms:
        account_id, starts, facts = (
            ids[details.code],
            details.starts or date.min,
            _given(details.facts),
        )
        rows.append(
            {
                "account_id": account_id,
                "starts": starts,
                "tariff": details.tariff,
                "facts": json.dumps(facts),
            }
        )
        was = next(iter(during(histories[account_id], Period(starts, starts))), None)
        work.audit(
            "changed an account's terms" if histories[account_id] else "added an account",
            details.code,
            before=was and {"tariff": was.tariff, "facts": was.facts},
            after={
                "tariff": details.tariff,
                "facts": facts,
                "sites": details.sites,
                "from": details.starts,
            },
            account_id=account_id,
        )
    links = [
        {"terms_id": terms_id, "site_id": site_id}
        for terms_id, (_, sites) in zip(work.add_all(Terms, rows), terms, strict=True)
        for site_id in sites
    ]
    work.add_all(TermsSite, links)
    since = min(details.starts or date.min for details, _ in terms)
    terms_changed(work, {ids[details.code] for details, _ in terms}, since)

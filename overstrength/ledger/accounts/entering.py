"""Entering accounts, with their sites and terms."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

from sqlalchemy import select
from sqlmodel import col

from lab import InputError, Problem
from lab.common.periods import Period
from lab.common.problems import attempt, located, refuse
from overstrength.ledger.accounts.lookalike_sites import lookalike_sites
from overstrength.ledger.accounts.lookup import site_names
from overstrength.ledger.accounts.terms import NewTerms, as_change, store_terms, terms_cautions
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.ledger.consequences import terms_changed
from overstrength.ledger.lists.records import record_list
from overstrength.ledger.lists.report import ListFate
from overstrength.ledger.rules import tariff_named
from overstrength.store.tables import AccountRow, Renaming, Site
from overstrength.store.work import Work, required
from surcharge.facts import Facts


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
    whereabouts: str = ""
    """Where its sites are, for those that are new."""


@dataclass(frozen=True)
class AccountsSaved:
    added: int
    changed: int
    unchanged: int
    warnings: tuple[str, ...]
    list_id: int | None = None
    fates: Mapping[str, ListFate] = field(default_factory=dict)
    """Each account's, by its number."""


def enter_accounts(
    work: Work,
    accounts: Sequence[AccountDetails],
    problems: Sequence[Problem] = (),
    *,
    list_name: str = "",
) -> AccountsSaved:
    """Add or change them all, unless they or the caller have any problem."""
    problems, warnings = list(problems), []
    for details in accounts:
        warnings += attempt(problems, _check, work, details) or []
    refuse(problems)
    rows = {account.code: account for account in work.all(AccountRow)}
    known = {code: account for code, account in rows.items() if not account.withdrawn}
    ids = {code: account.id for code, account in known.items()}
    before = Timeline.of_accounts(work, {ids[d.code] for d in accounts if d.code in known})
    added = _add_accounts(work, [d for d in accounts if d.code not in known], rows)
    ids |= added
    renamings = {d.code: new for d in accounts if (new := _renaming(known.get(d.code), d))}
    warnings += lookalike_sites(work, (site for details in accounts for site in details.sites))
    asked = list(_asked(work, accounts, ids))
    terms = _to_enter(asked, before, added)

    changed = {each.code for each in terms if not each.repeats} | renamings.keys()
    fates = {
        d.code: ListFate.CHANGED if d.code in changed else ListFate.UNCHANGED for d in accounts
    }
    fates |= dict.fromkeys(added, ListFate.NEW)
    list_id = None
    if list_name and (terms or renamings):
        repeated = _repeated(asked, before)
        list_id = record_list(work, "accounts", list_name, fates.values(), repeated=repeated)
        work.add_all(Renaming, [{"list_id": list_id, **each} for each in renamings.values()])
    for code, renaming in renamings.items():
        rename(work, known[code], str(renaming["name"]), str(renaming["contact"]))
    if terms:
        _add_terms(work, terms, before, list_id)
        warnings += terms_cautions(work, terms, {n: code for code, n in ids.items()}, known)
    counts = list(fates.values())
    return AccountsSaved(
        added=counts.count(ListFate.NEW),
        changed=counts.count(ListFate.CHANGED),
        unchanged=counts.count(ListFate.UNCHANGED),
        warnings=tuple(dict.fromkeys(warnings)),
        list_id=list_id,
        fates=fates,
    )


def rename(work: Work, account: AccountRow, name: str, contact: str) -> None:
    before = {"name": account.name, "contact": account.contact}
    after = {"name": name, "contact": contact}
    work.change(account, **after)
    work.audit(
        "changed an account", account.code, before=before, after=after, account_id=account.id
    )


def _add_accounts(
    work: Work, accounts: Sequence[AccountDetails], withdrawn: Mapping[str, AccountRow]
) -> dict[str, int]:
    """An account that was withdrawn has its row back."""
    rows: dict[str, dict[str, str]] = {}
    for details in accounts:
        name, contact = details.name or details.code, details.contact or ""
        rows.setdefault(details.code, {"code": details.code, "name": name, "contact": contact})
    ids = {code: withdrawn[code].id for code in rows if code in withdrawn}
    for code in ids:
        work.change(withdrawn[code], withdrawn=False, **rows.pop(code))
    return ids | dict(zip(rows, work.add_all(AccountRow, list(rows.values())), strict=True))


def _asked(
    work: Work, accounts: Sequence[AccountDetails], ids: Mapping[str, int]
) -> Iterator[NewTerms]:
    site_ids = _site_ids(work, {s.strip(): d.whereabouts for d in accounts for s in d.sites})
    for details in accounts:
        sites = {site_ids[site.strip().casefold()] for site in details.sites}
        yield NewTerms(
            account_id=ids[details.code],
            code=details.code,
            starts=details.starts or date.min,
            tariff=details.tariff,
            facts={key: text.strip() for key, text in details.facts.items() if text.strip()},
            site_ids=tuple(sorted(sites)),
            place=details.place,
        )


def _to_enter(
    asked: Iterable[NewTerms], before: Timeline, added: Collection[str]
) -> list[NewTerms]:
    problems: list[Problem] = []
    terms = [t if t.code in added else attempt(problems, as_change, t, before) for t in asked]
    refuse(problems)
    return list(filter(None, terms))


def _repeated(asked: Iterable[NewTerms], before: Timeline) -> Iterator[int]:
    """The numbers of the terms on record that are asked for again."""
    for each in asked:
        for number, span in before.by_number(each.account_id).items():
            if each.are(span) and each.starts in (date.min, span.days.start):
                yield number


def _check(work: Work, details: AccountDetails) -> list[str]:
    with located(details.place):
        if required(details.code, "the account's number") != details.code:
            raise InputError("the account's number has spaces around it")
        for site in details.sites:
            required(site, "a site's name")
        tariff = tariff_named(work, required(details.tariff, "the tariff"))
        warnings = [
            f"{tariff.name}: {text}"
            for text in Facts(tariff.facts, details.facts, tariff.currency).warnings
        ]
    if tariff.versions[-1].rules.analytes and not details.sites:
        warnings.append(f"Account {details.code} has no site, so its strength cannot be assessed.")
    return warnings


def _site_ids(work: Work, described: Mapping[str, str]) -> dict[str, int]:
    """Every site's number by its name in any letter case, once the new ones are added."""
    ids = {name.casefold(): n for n, name in work.rows(select(col(Site.id), col(Site.name)))}
    new = {
        name.casefold(): {"name": name, "description": description}
        for name, description in described.items()
        if name.casefold() not in ids
    }
    return ids | dict(zip(new, work.add_all(Site, list(new.values())), strict=True))


def _renaming(account: AccountRow | None, details: AccountDetails) -> dict[str, int | str] | None:
    """The columns of a `Renaming`, if the details change an account's name or contact."""
    if account is None:
        return None
    name = details.name.strip() or account.name
    contact = account.contact if details.contact is None else details.contact.strip()
    if (name, contact) == (account.name, account.contact):
        return None
    return {
        "account_id": account.id,
        "name": name,
        "contact": contact,
        "name_before": account.name,
        "contact_before": account.contact,
    }


def _add_terms(
    work: Work, terms: Sequence[NewTerms], before: Timeline, list_id: int | None
) -> None:
    sites = site_names(work, {site_id for each in terms for site_id in each.site_ids})
    for each in terms:
        was = next(iter(before.during(each.account_id, Period(each.starts, each.starts))), None)
        work.audit(
            "changed an account's terms" if before.spans(each.account_id) else "added an account",
            each.code,
            before=was and {"tariff": was.tariff, "facts": was.facts},
            after={
                "tariff": each.tariff,
                "facts": each.facts,
                "sites": [sites[site_id] for site_id in each.site_ids],
                "from": None if each.starts == date.min else each.starts,
            },
            account_id=each.account_id,
        )
    store_terms(work, terms, list_id)
    terms_changed(work, {each.account_id for each in terms})

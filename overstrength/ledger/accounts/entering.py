"""Entering accounts, with their sites and terms."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

from sqlalchemy import select
from sqlmodel import col

from lab import InputError, Problem
from lab.common.periods import Period
from lab.common.problems import attempt, located, refuse
from overstrength.ledger.accounts.lookup import site_names
from overstrength.ledger.accounts.terms import NewTerms, as_change, store_terms, terms_cautions
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.ledger.consequences import terms_changed
from overstrength.ledger.rules import tariff_named
from overstrength.store.tables import AccountRow, Site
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


@dataclass(frozen=True)
class AccountsSaved:
    added: int
    changed: int
    unchanged: int
    warnings: tuple[str, ...]


def enter_accounts(
    work: Work, accounts: Sequence[AccountDetails], problems: Sequence[Problem] = ()
) -> AccountsSaved:
    """Add or change them all, unless they or the caller have any problem."""
    problems, warnings = list(problems), []
    for details in accounts:
        warnings += attempt(problems, _check, work, details) or []
    refuse(problems)
    known = {account.code: account for account in work.all(AccountRow)}
    ids = {code: account.id for code, account in known.items()}
    before = Timeline.of_accounts(work, {ids[d.code] for d in accounts if d.code in known})
    added = _add_accounts(work, [details for details in accounts if details.code not in known])
    ids |= added
    changed = {d.code for d in accounts if d.code in known and _rename(work, known[d.code], d)}

    terms = _to_enter(_asked(work, accounts, ids), before, added)
    if terms:
        _add_terms(work, terms, before)
        warnings += terms_cautions(work, terms, {n: code for code, n in ids.items()}, known)
    changed.update(each.code for each in terms if each.code in known and not each.repeats)
    return AccountsSaved(
        added=len(added),
        changed=len(changed),
        unchanged=len({details.code for details in accounts} - changed - added.keys()),
        warnings=tuple(dict.fromkeys(warnings)),
    )


def _add_accounts(work: Work, accounts: Sequence[AccountDetails]) -> dict[str, int]:
    rows: dict[str, dict[str, str]] = {}
    for details in accounts:
        name, contact = details.name or details.code, details.contact or ""
        rows.setdefault(details.code, {"code": details.code, "name": name, "contact": contact})
    return dict(zip(rows, work.add_all(AccountRow, list(rows.values())), strict=True))


def _asked(
    work: Work, accounts: Sequence[AccountDetails], ids: Mapping[str, int]
) -> Iterator[NewTerms]:
    site_ids = _site_ids(work, [site.strip() for details in accounts for site in details.sites])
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


def _site_ids(work: Work, names: Sequence[str]) -> dict[str, int]:
    """Every site's number by its name in any letter case, once the new ones are added."""
    ids = {name.casefold(): n for n, name in work.rows(select(col(Site.id), col(Site.name)))}
    new = {name.casefold(): name for name in names if name.casefold() not in ids}
    return ids | dict(
        zip(new, work.add_all(Site, [{"name": n} for n in new.values()]), strict=True)
    )


def _rename(work: Work, account: AccountRow, details: AccountDetails) -> bool:
    before = {"name": account.name, "contact": account.contact}
    contact = account.contact if details.contact is None else details.contact.strip()
    after = {"name": details.name.strip() or account.name, "contact": contact}
    if after != before:
        work.change(account, **after)
        work.audit(
            "changed an account", account.code, before=before, after=after, account_id=account.id
        )
    return after != before


def _add_terms(work: Work, terms: Sequence[NewTerms], before: Timeline) -> None:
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
    store_terms(work, terms)
    terms_changed(work, {each.account_id for each in terms})

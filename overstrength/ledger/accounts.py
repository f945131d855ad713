"""Entering accounts, their sites and their dated terms."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

from sqlalchemy import select
from sqlmodel import col

from lab import InputError, Problem
from lab.periods import Period
from lab.problems import attempt, located, refuse
from overstrength.ledger.consequences import terms_changed
from overstrength.ledger.rules import tariff_named
from overstrength.ledger.terms import Span, during, spans_of
from overstrength.store.tables import Account, Site, Terms, TermsSite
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
        warnings = [
            f"{tariff.name}: {text}" for text in Facts(tariff.facts, details.facts).warnings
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

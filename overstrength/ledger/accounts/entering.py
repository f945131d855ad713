"""Entering accounts, their sites and their dated terms."""

import json
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from sqlalchemy import select
from sqlmodel import col

from lab import InputError, Problem
from lab.common.periods import DAY, Period
from lab.common.problems import attempt, located, refuse
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.ledger.consequences import terms_changed
from overstrength.ledger.days import includes, within
from overstrength.ledger.rules import tariff_named
from overstrength.store.tables import AccountRow, Site, Terms, TermsSite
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


@dataclass(frozen=True)
class _NewTerms:
    details: AccountDetails
    account_id: int
    site_ids: tuple[int, ...]
    starts: date


def enter_accounts(
    work: Work, accounts: Sequence[AccountDetails], problems: Sequence[Problem] = ()
) -> AccountsSaved:
    """Add or change them all, unless they or the caller have any problem."""
    problems, warnings = list(problems), []
    for details in accounts:
        warnings += attempt(problems, _check, work, details) or []
    refuse(problems)
    site_ids = _site_ids(work, [site.strip() for details in accounts for site in details.sites])
    known = {account.code: account for account in work.all(AccountRow)}
    before = Timeline.of_accounts(work, [known[a.code].id for a in accounts if a.code in known])
    new: dict[str, dict[str, str]] = {}
    for details in (details for details in accounts if details.code not in known):
        name, contact = details.name or details.code, details.contact or ""
        new.setdefault(details.code, {"code": details.code, "name": name, "contact": contact})
    ids = dict(zip(new, work.add_all(AccountRow, list(new.values())), strict=True))
    ids |= {code: account.id for code, account in known.items()}

    changes, touched = [], set()
    for details in accounts:
        if details.code in known and _rename(work, known[details.code], details):
            touched.add(details.code)
        sites = sorted({site_ids[site.strip().casefold()] for site in details.sites})
        asked = _NewTerms(details, ids[details.code], tuple(sites), details.starts or date.min)
        if change := asked if details.code in new else attempt(problems, _change, asked, before):
            changes.append(change)
            touched.add(details.code)
    refuse(problems)
    if changes:
        _add_terms(work, changes, before)
        warnings += _cautions(work, changes, {n: code for code, n in ids.items()}, known.keys())
    return AccountsSaved(
        added=len(new),
        changed=len(touched - set(new)),
        unchanged=len({details.code for details in accounts} - touched),
        warnings=tuple(dict.fromkeys(warnings)),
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


def _change(asked: _NewTerms, timeline: Timeline) -> _NewTerms | None:
    """The terms to add to an account that exists, or None if it has them already."""
    details, key = asked.details, asked.account_id
    history = timeline.spans(key)
    alike = [s for s in history if (s.tariff, s.facts) == (details.tariff, _given(details.facts))]
    same = [span for span in alike if span.site_ids == asked.site_ids]
    if day := details.starts:
        holds_them = all(includes(timeline.days_at(key, n), day) for n in asked.site_ids)
        return None if holds_them and includes((span.days for span in same), day) else asked
    if same:
        return None
    has_had_a_site = any(span.site_ids for span in history)
    if history and history[-1] in alike and not has_had_a_site:  # Its first sites need no day.
        return replace(asked, starts=history[-1].days.start)
    cause = (
        f"account {details.code} exists with another tariff, facts or sites; give the day "
        'from which the change applies, in a column "from"'
    )
    raise InputError(Problem(details.place, cause))


def _given(facts: Mapping[str, str]) -> dict[str, str]:
    return {key: text.strip() for key, text in facts.items() if text.strip()}


def _add_terms(work: Work, changes: Sequence[_NewTerms], before: Timeline) -> None:
    rows = []
    for change in changes:
        details, key = change.details, change.account_id
        terms = {"tariff": details.tariff, "facts": _given(details.facts)}
        stored = {"account_id": key, "starts": change.starts, "facts": json.dumps(terms["facts"])}
        rows.append(terms | stored)
        was = next(iter(before.during(key, Period(change.starts, change.starts))), None)
        work.audit(
            "changed an account's terms" if before.spans(key) else "added an account",
            details.code,
            before=was and {"tariff": was.tariff, "facts": was.facts},
            after={**terms, "sites": details.sites, "from": details.starts},
            account_id=key,
        )
    links = [
        {"terms_id": terms_id, "site_id": site_id}
        for terms_id, change in zip(work.add_all(Terms, rows), changes, strict=True)
        for site_id in change.site_ids
    ]
    work.add_all(TermsSite, links)
    terms_changed(work, {change.account_id for change in changes})


def _cautions(
    work: Work, changes: Sequence[_NewTerms], codes: Mapping[int, str], known: Collection[str]
) -> Iterator[str]:
    """Where the dates make of new terms something that whoever entered them may not expect."""
    timeline = Timeline.of_accounts(work, {change.account_id for change in changes})
    entered = {(change.account_id, change.starts) for change in changes}
    for change in changes:
        key, code = change.account_id, change.details.code
        span = timeline.nearest(key, change.starts)
        assert span is not None
        if span.days.end != date.max and (key, span.days.end + DAY) not in entered:
            yield (
                f"Account {code} has these terms only until {span.days.end}, because what was "
                "entered for later days still stands."
            )
        for site_id in change.site_ids:
            site, days = timeline.site_names[site_id], timeline.days_at(key, site_id)
            if days and days[0].start > change.starts:
                yield (
                    f"Account {code} has no first day, so it answers for {site} from "
                    f"{days[0].start}, after those who had left. If it came on another day, give "
                    'that in a column "from".'
                )
            others = {
                codes[stay.account_id]
                for stay in timeline.stays(site_id)
                if stay.account_id != key and within(span.days, within(stay.days, days))
            }
            if neighbours := ", ".join(sorted(other for other in others if other in known)):
                yield (
                    f"Account {code} shares {site} with account {neighbours}, and each pays on "
                    "its samples. If one took over from the other, close the one that left."
                )

"""Adding accounts, and changing their details and terms."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date

import streamlit as st

from dashboard.ui import words
from dashboard.ui.blocks import facts, label, parameter, section
from dashboard.ui.forms import day_input, folded_form, form, needed
from dashboard.ui.pickers import pick_tariff
from dashboard.ui.tables import Cells, table
from lab import InputError
from lab.common.problems import located
from overstrength.access import Actor
from overstrength.store.database import Database
from overstrength.views.accounts import AccountFile, AccountTerms, is_taken
from overstrength.views.rules import list_tariffs, tariffs_in_use
from overstrength.views.workload import today
from overstrength.workflows import accounts
from overstrength.workflows.accounts import AccountDetails
from surcharge import Tariff
from surcharge.facts import Fact

_RECORDED_ELSEWHERE = ("sewer_metered", "held_since", "lab_costs", "axles", "settleable_solids")
_NAME_ITS_SITE = "If no site is listed, give it one named after it"
_EXAMPLES = {"volume": "20 {}", "rate": "0.50 $/{}", "credit": "15% or 20 {}", "period": "2025-06"}
"""Each with a place for the tariff's unit of volume."""


def add(db: Database, actor: Actor) -> None:
    usual = next((tariff.name for tariff in tariffs_in_use(db, actor)), "")
    tariff = pick_tariff("Tariff", list_tariffs(db, actor), "new account's tariff", usual)
    with form("add an account") as this:
        left, right = st.columns([1, 2])
        code, name = left.text_input("Account number").strip(), right.text_input("Name")
        contact, sites, given = _details(tariff, "", (), {})
        name_its_site = st.checkbox(_NAME_ITS_SITE)
        starts = day_input("Opened on (blank: from the beginning)")
        if this.pressed("Add the account"):
            if is_taken(db, actor, code):
                raise InputError(f"there is an account {code} already")
            _check(tariff, given)
            details = AccountDetails(
                code,
                name.strip(),
                tariff.name,
                sites=sites,
                facts=given,
                contact=contact,
                starts=starts,
            )
            saved = accounts.save_account(db, actor, details, name_its_site=name_its_site)
            this.done("The account is added.", saved.warnings, account=code, tab="Details")


def show(db: Database, actor: Actor, account: AccountFile) -> None:
    facts({"Contact": account.contact})
    table(map(_terms_row, reversed(account.history)))
    section("Change", "Earlier terms stay on record, and earlier periods are priced on them.")
    terms, code = account.terms, account.code
    now = terms.tariff.name if terms else ""
    tariff = pick_tariff("Tariff", list_tariffs(db, actor), f"tariff of {code} {now}", now)
    with form(f"account {code}") as this:
        name = st.text_input("Name", account.name)
        known_sites, known_facts = (terms.sites, terms.facts) if terms else ((), {})
        contact, sites, given = _details(tariff, account.contact, known_sites, known_facts)
        has_had_a_site = any(each.sites for each in account.history)
        name_its_site = not has_had_a_site and st.checkbox(_NAME_ITS_SITE)
        starts = day_input("A change of tariff, sites or facts applies from", today(db))
        if this.pressed("Save the account"):
            day = needed(starts, "the day from which it applies")
            _check(tariff, given)
            details = AccountDetails(
                code, name, tariff.name, sites=sites, facts=given, contact=contact, starts=day
            )
            if day == today(db) and _keeps_its_terms(details, account.current, day):
                details = replace(details, starts=None)  # Only a name or an address is changing.
            saved = accounts.save_account(db, actor, details, name_its_site=name_its_site)
            this.done(
                "The account is saved." if saved.changed else "Nothing differs.", saved.warnings
            )
    if account.current:
        with folded_form("Close the account", code) as this:
            starts = day_input("Bill nothing from", today(db))
            if this.pressed("Close it"):
                accounts.close_account(db, actor, code, needed(starts, "the day"))
                this.done("The account is closed from that day. Saving new terms opens it again.")
    with folded_form("Correct the first day", code) as this:
        first = day_input("The account opened on")
        if this.pressed("Set the first day"):
            accounts.set_first_day(db, actor, code, needed(first, "the day"))
            this.done("The first day is corrected. Any bill that changes has an adjustment due.")


def _keeps_its_terms(details: AccountDetails, terms: AccountTerms | None, day: date) -> bool:
    if terms is None or day not in terms.days:
        return False
    given = {key: text.strip() for key, text in details.facts.items() if text.strip()}
    sites = tuple(sorted(details.sites))
    return (details.tariff, sites, given) == (terms.tariff.name, terms.sites, terms.facts)


def _details(
    tariff: Tariff, contact: str, sites: tuple[str, ...], known: Mapping[str, str]
) -> tuple[str, list[str], dict[str, str]]:
    left, right = st.columns(2)
    contact = left.text_area("Address and contact", contact)
    listed = right.text_area("Sites, one to a line", "\n".join(sites))
    given = dict(known)
    with st.grid(3, vertical_alignment="bottom"):
        for key, fact in tariff.facts.items():
            if key not in _RECORDED_ELSEWHERE or key in known:
                with st.container(gap="xxsmall"):
                    given[key] = _fact(
                        fact, known.get(key, ""), f"fact {tariff.name} {key}", tariff
                    )
    return contact, [site for site in map(str.strip, listed.splitlines()) if site], given


def _check(tariff: Tariff, given: Mapping[str, str]) -> None:
    """Saving checks these too, but names each by its key and not by its label on the page."""
    for key, fact in tariff.facts.items():
        if text := given.get(key, "").strip():
            with located(fact.title):
                fact.read(text)


def _fact(fact: Fact, now: str, key: str, tariff: Tariff) -> str:
    key = f"{key} {parameter('account')} {now}"
    hint = fact.default or _EXAMPLES.get(fact.kind, "").format(tariff.units.volume)
    named = label(f"{fact.title} ({fact.unit.spelling})" if fact.unit else fact.title)
    if not fact.options:
        return st.text_input(named, now, key=key, placeholder=hint, label_visibility="collapsed")
    options = list(dict.fromkeys(["", *fact.options, now]))
    blank = f"As usual ({hint})" if hint else "Not given"
    return st.selectbox(
        named,
        options,
        options.index(now),
        lambda option: option or blank,
        key,
        label_visibility="collapsed",
    )


def _terms_row(terms: AccountTerms) -> Cells:
    days, declared = terms.days, terms.tariff.facts
    return {
        "From": "The beginning" if days.start == date.min else words.day(days.start),
        "To": "" if days.end == date.max else words.day(days.end),
        "Tariff": terms.tariff.title,
        "Sites": ", ".join(terms.sites),
        "Facts": "\n".join(
            f"{declared[key].title}: {text}" for key, text in terms.facts.items() if key in declared
        ),
    }

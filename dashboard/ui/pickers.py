"""Choosing one of many. A list that may be long is searched in the database, never loaded."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TypeVar

import streamlit as st

from dashboard.ui.blocks import parameter
from dashboard.ui.words import counted
from lab import ANALYTES, analyte_name
from lab.common.periods import Period, add_months
from lab.own_analytes import OwnAnalytes
from overstrength.access import Actor
from overstrength.store.database import Database
from overstrength.views.accounts import find_accounts, find_sites
from overstrength.views.bills import latest_period
from overstrength.views.paging import Page
from overstrength.views.read_cycles import recorded_cycles
from surcharge import Tariff

T = TypeVar("T")

_MONTHS_OFFERED = 36


def search_box(label: str, key: str) -> str:
    """What is typed here is still there on coming back from another page. A link can fill it."""
    given = parameter("search")
    return st.text_input(
        label,
        given,
        key=f"{key} {given}".strip(),
        icon=":material/search:",
        persist_state="session",
    )


def choice(label: str, options: Mapping[str, T], key: str | None = None, addressed: str = "") -> T:
    """One of a few fixed options, by its label.

    The first is chosen to begin with, unless the address's parameter `addressed` names another.
    """
    if addressed and parameter(addressed) in options:
        return options[addressed_choice(label, {name: name for name in options}, addressed)]
    chosen = st.selectbox(label, list(options), key=key, persist_state="session" if key else None)
    return options[chosen]


def addressed_choice(label: str, options: Mapping[T, str], name: str) -> T:
    """One of a few options, which a parameter of the page's address can choose."""
    values = list(options)
    index = next((n for n, value in enumerate(values) if value == parameter(name)), 0)
    key = f"{label} {name} {index}"
    return st.selectbox(label, values, index, options.__getitem__, key)


def analyte_label(key: str) -> str:
    """In a list of hundreds, an analyte is found by typing its name or its CAS number."""
    cas = ANALYTES[key].cas if key in ANALYTES else ""
    return f"{analyte_name(key)} · {cas}" if cas else analyte_name(key)


def analyte_filter(key: str, own: Iterable[OwnAnalytes] = ()) -> str:
    names = [name for file in own for name in file.by_analyte]
    labels = {analyte_label(each): each for each in (*names, *ANALYTES)}
    chosen = st.selectbox(
        "Analyte", ["All", *labels], key=key, filter_mode="contains", persist_state="session"
    )
    return labels.get(chosen, "")


def pick_tariff(label: str, tariffs: Sequence[Tariff], key: str, first: str = "") -> Tariff:
    ordered = sorted(tariffs, key=lambda tariff: tariff.name != first)
    titles = Counter(tariff.title for tariff in tariffs)
    options = {}
    for tariff in ordered:
        shares_its_title = titles[tariff.title] > 1
        options[f"{tariff.title} ({tariff.name})" if shares_its_title else tariff.title] = tariff
    return choice(label, options, key)


def pick_site(db: Database, actor: Actor, key: str, label: str = "Site") -> str:
    def sites(search: str) -> Page[tuple[str, str]]:
        found = find_sites(db, actor, search)
        return found.holding(
            (site.name, " · ".join([site.name, *(holder.name for holder in site.holders)]))
            for site in found.rows
        )

    return _searched(label, "Find a site or business", sites, key)


def pick_account(db: Database, actor: Actor, key: str) -> str:
    def accounts(search: str) -> Page[tuple[str, str]]:
        found = find_accounts(db, actor, search)
        return found.holding((each.code, f"{each.name} · {each.code}") for each in found.rows)

    return _searched("Account", "Find an account", accounts, key)


def pick_period(db: Database, actor: Actor, key: str, label: str = "Period") -> Period:
    """A month or a read cycle, or any other period typed in. It opens on the latest with data."""
    latest = latest_period(db, actor)
    first = Period.parse(parameter("period")) if parameter("period") else latest
    months = (Period.month_of(add_months(latest.end, 1 - n)) for n in range(_MONTHS_OFFERED))
    cycles = recorded_cycles(db, actor)
    offered = {p.words: p for p in sorted({first, latest, *months, *cycles}, reverse=True)}
    asides = {p.words: f" · read cycle, {counted(n, 'account')}" for p, n in cycles.items()}
    chosen = st.selectbox(
        label,
        list(offered),
        index=list(offered).index(first.words),
        format_func=lambda period: period + asides.get(period, ""),
        key=f"{key} {parameter('period')}",
        accept_new_options=True,
        persist_state="session",
        help="Or type a quarter (2025-Q2), a year, or dates (2025-05-15 to 2025-06-14).",
    )
    return offered.get(chosen) or Period.parse(chosen)


def _searched(
    label: str, search_label: str, find: Callable[[str], Page[tuple[str, str]]], key: str
) -> str:
    found = find("")
    if found.pages > 1 and (search := search_box(search_label, f"{key} search")):
        found = find(search)
    labels = dict(found.rows)
    # A lone match is chosen at once. It is in the key, since only a new widget heeds `index`.
    lone_match = len(labels) == 1 and next(iter(labels))
    chosen = st.selectbox(
        label,
        list(labels),
        index=0 if len(labels) == 1 else None,
        format_func=labels.__getitem__,
        placeholder="Choose, or narrow the search" if found.pages > 1 else "Choose",
        key=f"{key} {lone_match}",
        persist_state="session",
    )
    return chosen or ""

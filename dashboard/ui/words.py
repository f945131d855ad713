"""Dates, money, measurements and states, as people write them."""

from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal

import surcharge
from dashboard.ui.markup import Html, badge, joined, link, tag
from lab import Problem, Result
from lab.common.advice import on_a_page
from lab.common.numbers import Number, plain
from lab.display_units import METRIC, DisplayUnits
from lab.units import Dimension
from overstrength.explain import NOT_ASSESSED
from overstrength.store.work import local
from overstrength.views.scope import Holder

_TONES = {
    "active": "good",
    "admitted": "good",
    "counts": "good",
    "issued": "good",
    "met": "good",
    "recalculated": "good",
    "resolved": "good",
    "sampling arranged": "good",
    "awaiting approval": "warn",
    "does not count": "warn",
    "indeterminate": "warn",
    "more information needed": "warn",
    "notified": "warn",
    "provisional": "warn",
    "submitted": "warn",
    "exceeds": "bad",
    "held": "bad",
    "not met": "bad",
    "open": "bad",
    "draft": "info",
    "in effect": "info",
    "limits only": "info",
    "under review": "info",
}


class Figure(str):
    """Text that a table sets to the right, and keeps on one line."""


def day(when: date | None) -> str:
    """`Jun 9, 2025`, which never breaks across lines."""
    return "" if when is None else f"{when:%b}\xa0{when.day},\xa0{when.year}"


def moment(stored: datetime) -> str:
    """A stored moment by the server's clock."""
    return f"{day(local(stored))}, {local(stored):%H:%M}"


def money(amount: Number | None, currency: str) -> Figure:
    """No amount is "not assessed", and never zero."""
    return Figure(NOT_ASSESSED if amount is None else surcharge.money(amount, currency))


def charged(amount: Decimal | None, currency: str) -> Figure:
    """What a document charges, where less than nothing is a credit."""
    if amount is not None and amount < 0:
        return Figure(f"{money(-amount, currency)} credit")
    return money(amount, currency)


def change(amount: Number, currency: str) -> Figure:
    if not amount:
        return Figure("no change")
    return Figure(f"+{money(amount, currency)}" if amount > 0 else f"−{money(-amount, currency)}")


def quantity(value: Number, unit: str = "", places: int = 1, qualifier: str = "") -> Figure:
    text = f"{qualifier}{plain(value, places, commas=True)}"
    return Figure(f"pH\xa0{text}" if unit == "pH" else f"{text}\xa0{unit}".strip())


def measured(result: Result, units: DisplayUnits = METRIC) -> Figure:
    """With every digit: dioxins are measured in pg/L, which is the ninth place of mg/L."""
    if result.value is None:
        return Figure("not detected")
    if result.unit == Dimension.TEMPERATURE:
        degrees = units.converted(result.value, Dimension.TEMPERATURE)
        return quantity(degrees, units.temperature, 6, result.qualifier)
    return quantity(result.value, result.unit, 24, result.qualifier)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def state(word: str) -> Html:
    return badge(sentence_case(word), _TONES.get(word, "plain"))


def sentence_case(text: str) -> str:
    return text[:1].upper() + text[1:]


def problem(found: Problem) -> str:
    said = on_a_page(str(found))
    return said if found.place else sentence_case(said)


def account_links(holders: Iterable[Holder]) -> Html:
    return joined(*(tag("div", link(h.name, "accounts", account=h.code)) for h in holders))

"""Dates, money, measurements and states, as people write them."""

from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal
from typing import Self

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
from surcharge.currencies import payable

_TONES = {
    "accepted": "good",
    "active": "good",
    "admitted": "good",
    "counts": "good",
    "issued": "good",
    "met": "good",
    "posted": "good",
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
    "returned": "bad",
    "draft": "info",
    "in effect": "info",
    "limits only": "info",
    "under review": "info",
}


class Valued(str):
    """Text that keeps the number or the day that it shows, for a spreadsheet."""

    value: Decimal | date | None
    unit: str

    def __new__(cls, text: str, value: Decimal | date | None = None, unit: str = "") -> Self:
        made = super().__new__(cls, text)
        made.value, made.unit = value, unit
        return made


class Figure(Valued):
    """Text that a table sets to the right, and keeps on one line."""


def day(when: date | None) -> str:
    """`Jun 9, 2025`, which never breaks across lines."""
    if when is None:
        return ""
    return Valued(f"{when:%b}\xa0{when.day},\xa0{when.year}", date(when.year, when.month, when.day))


def moment(stored: datetime) -> str:
    """A stored moment by the server's clock."""
    return f"{day(local(stored))}, {local(stored):%H:%M}"


def money(amount: Number | None, currency: str) -> Figure:
    """No amount is "not assessed", and never zero."""
    if amount is None:
        return Figure(NOT_ASSESSED)
    return _amount(surcharge.money(amount, currency), amount, currency)


def charged(amount: Decimal | None, currency: str) -> Figure:
    """What a document charges, where less than nothing is a credit."""
    if amount is not None and amount < 0:
        return _amount(f"{money(-amount, currency)} credit", amount, currency)
    return money(amount, currency)


def change(amount: Number, currency: str) -> Figure:
    if not amount:
        return _amount("no change", amount, currency)
    text = f"+{money(amount, currency)}" if amount > 0 else f"−{money(-amount, currency)}"
    return _amount(text, amount, currency)


def _amount(text: str, amount: Number, currency: str) -> Figure:
    return Figure(text, payable(amount, currency), currency)


def quantity(value: Number, unit: str = "", places: int = 1, qualifier: str = "") -> Figure:
    text = f"{qualifier}{plain(value, places, commas=True)}"
    text = f"pH\xa0{text}" if unit == "pH" else f"{text}\xa0{unit}".strip()
    return Figure(text) if qualifier else Figure(text, Decimal(plain(value, places)), unit)


def volume(cubic_metres: Number, units: DisplayUnits, places: int = 1) -> Figure:
    figure = units.figure(cubic_metres, Dimension.VOLUME, places)
    return Figure(f"{figure} {units.volume}", Decimal(figure.replace(",", "")), units.volume)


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
    """A word such as pH keeps its small letter."""
    return text if text[1:2].isupper() else text[:1].upper() + text[1:]


def problem(found: Problem) -> str:
    said = on_a_page(str(found))
    return said if found.place else sentence_case(said)


def account_links(holders: Iterable[Holder]) -> Html:
    return joined(*(tag("div", link(h.name, "accounts", account=h.code)) for h in holders))

"""Next year's version of a tariff: escalated for inflation or typed in, and perhaps taken back."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction
from typing import NamedTuple

from lab import InputError, Problem
from lab.common.numbers import plain, rounded
from lab.common.periods import Period
from lab.common.problems import did_you_mean, refuse
from lab.common.rule_documents import RuleDocument
from lab.common.rule_files import RuleFile
from lab.common.toml_editing import put, quoted
from surcharge.arithmetic.figures import WrittenFigure
from surcharge.arithmetic.measures import powers
from surcharge.currencies import sign_of
from surcharge.editing import (
    move_threshold,
    rate_paths,
    tariff_changed_to,
    tariff_document,
    threshold_paths,
)
from surcharge.loading import tariff_from
from surcharge.rates import Counted, parse_rate
from surcharge.tariff import Tariff


@dataclass(frozen=True)
class RateSheet:
    """Rates by name, with the dates on which they are in force."""

    start: date
    end: date | None
    rates: Mapping[str, str]
    notice: str = ""
    thresholds: Mapping[str, str] = field(default_factory=dict)
    """Each by the name of the rate that starts above it."""
    replaces: bool = False
    """It takes the place of the newest sheet, whose figures stay where it gives none."""


def escalate(tariff: Tariff, cpi: Fraction, labour: Fraction, correction: Fraction) -> RateSheet:
    """The next year's rates: previous × (1 + correction) × (1 + forecast − efficiency) + special.

    `cpi` and `labour` are forecasts for the year. `correction` is the year before's actual
    inflation less its forecast.
    """
    if (rule := tariff.escalation) is None:
        raise InputError(f"{tariff.name} has no [escalation] rule; type in its new rates instead")
    last = tariff.versions[-1]
    start = date(last.start.year, rule.month, 1)
    if start < last.start or (start == last.start and not last.rules.terms.base):
        start = start.replace(year=start.year + 1)
    forecast = rule.cpi_weight * cpi + (1 - rule.cpi_weight) * labour
    efficiency = rule.efficiency if forecast > rule.efficiency_waived_up_to else Fraction(0)
    factor = (1 + correction) * (1 + forecast - efficiency)
    figures, rates = last.rules.figures, {}
    for name, text in last.rules.rates.items():
        if price := _price(text, figures.get(name)):
            special = Fraction(rule.special.get(name, {}).get(start.year, 0))
            places = rule.fixed_decimals if price.is_fixed else rule.rate_decimals
            amount = rounded(price.amount * factor + special, places)
            rates[name] = f"{amount} {sign_of(tariff.currency) or tariff.currency}{price.per}"
    notice = (
        f"These rates were escalated under {rule.section} with forecast inflation of "
        f"{_percent(forecast)}, an efficiency factor of {_percent(efficiency)} and a correction "
        f"of {_percent(correction)}. They are not a filed rate sheet."
    )
    return RateSheet(start, Period.months_from(start, 12).end, rates, notice)


class _Price(NamedTuple):
    amount: Fraction
    per: str
    """Such as "/kg"."""
    is_fixed: bool


def _price(text: str, figure: WrittenFigure | None) -> _Price | None:
    """None for a figure of steps that is not money, such as a threshold."""
    if figure is None:
        rate = parse_rate(text)
        is_fixed = rate.per in (Counted.MONTH, Counted.QUARTER, Counted.YEAR)
        return _Price(rate.exact, f"/{rate.per}", is_fixed)
    if not figure.unit.sign:
        return None
    is_fixed = powers(figure.measure).keys() <= {"money", "month"}
    return _Price(figure.unit.number(figure.value), figure.unit.words, is_fixed)


def _percent(share: Fraction) -> str:
    return f"{plain(share * 100)}%"


def with_rates(tariff: Tariff, sheet: RateSheet) -> str:
    """The text of a tariff file that adds a rate sheet to a tariff.

    A bundled tariff gets a short file that extends it. A utility's own file gets a version more.
    """
    return under_sheet(tariff, sheet).files[-1].text


def under_sheet(tariff: Tariff, sheet: RateSheet) -> Tariff:
    """The tariff that a rate sheet makes of another."""
    document = tariff_document(tariff.files)
    table = document.table()
    rates, thresholds = rate_paths(table), threshold_paths(table)
    refuse(
        [
            *_unknown(sheet.rates, rates, "a rate"),
            *_unknown(sheet.thresholds, thresholds, "a threshold"),
        ]
    )
    if sheet.replaces:
        _require_added_rates(tariff)
    else:
        document = document.with_version(sheet.start, list(_lines(sheet)))
        table = document.table()
    for key, value in (("from", sheet.start), ("to", sheet.end), ("notice", sheet.notice or None)):
        put(table, ("version", key), value)
    for name, rate in sheet.rates.items():
        put(table, rates[name], rate)
    for name, figure in sheet.thresholds.items():
        move_threshold(table, thresholds[name], figure)
    return _reloaded(tariff, tariff_changed_to(document, table))


def _unknown(given: Iterable[str], known: Collection[str], what: str) -> Iterator[Problem]:
    for name in given:
        if name not in known:
            yield Problem(name, f"no charge has {what} of this name{did_you_mean(name, known)}")


def _lines(sheet: RateSheet) -> Iterator[str]:
    if sheet.end:
        yield f"to = {sheet.end}"
    if sheet.notice:
        yield f"notice = {quoted(sheet.notice)}"
    if sheet.rates:
        yield "\n[version.rates]"
    for name, rate in sheet.rates.items():
        yield f"{quoted(name)} = {quoted(rate)}"


def has_added_rates(tariff: Tariff) -> bool:
    """Whether its newest rates are the utility's own, and have earlier ones to go back to."""
    document = tariff_document(tariff.files)
    return bool(document.own_versions) and len(document.versions) > 1


def taken_back(tariff: Tariff) -> Tariff:
    """The tariff as it was before its newest rates were added."""
    _require_added_rates(tariff)
    return _reloaded(tariff, tariff_document(tariff.files).without_newest(), stored=True)


def _require_added_rates(tariff: Tariff) -> None:
    if not has_added_rates(tariff):
        raise InputError(f"no new rates have been added to {tariff.name}")


def _reloaded(tariff: Tariff, document: RuleDocument, *, stored: bool = False) -> Tariff:
    limit_files = tariff.limit_set.files if tariff.limit_set else ()
    lineage = [*document.files[:-1], RuleFile("the new rates", document.file.text)]
    return tariff_from(lineage, lambda _name, _folder: limit_files, stored=stored)

"""Next year's version of a tariff: escalated for inflation, or typed in from a rate sheet."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from typing import NamedTuple

from lab import InputError
from lab.common.numbers import plain, rounded
from lab.common.periods import Period
from lab.common.rule_files import FORMAT, RuleFile
from surcharge.arithmetic.figures import WrittenFigure
from surcharge.arithmetic.measures import powers
from surcharge.currencies import sign_of
from surcharge.loading import tariff_from, tariff_shelf
from surcharge.rates import Counted, parse_rate
from surcharge.tariff import Tariff


@dataclass(frozen=True)
class RateSheet:
    """Rates by name, with the dates on which they are in force."""

    start: date
    end: date | None
    rates: Mapping[str, str]
    notice: str = ""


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
    *bases, own = tariff.files
    shelf = tariff_shelf()
    text = own.text.rstrip() + "\n"
    if own.name in shelf.bundled() and own == shelf.find(own.name, None):
        bases.append(own)
        text = f'format = {FORMAT}\nname = "{tariff.name}"\nextends = "{tariff.name}"\n'
    lines = ["", "[[version]]", f"from = {sheet.start}"]
    if sheet.end:
        lines.append(f"to = {sheet.end}")
    if sheet.notice:
        lines.append(f"notice = {_quoted(sheet.notice)}")
    lines += ["", "[version.rates]"]
    lines += (f"{_quoted(name)} = {_quoted(rate)}" for name, rate in sheet.rates.items())
    text += "\n".join(lines) + "\n"
    limit_files = tariff.limit_set.files if tariff.limit_set else ()
    tariff_from([*bases, RuleFile("the new rates", text)], lambda _name, _folder: limit_files)
    return text


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)  # A JSON string is a TOML string too.

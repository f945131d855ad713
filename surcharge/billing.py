"""Pricing an account for a period."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from typing import Any

from lab import InputError, Result
from lab.common.periods import DAY, Period
from lab.common.problems import require
from lab.quantities import Amount
from lab.records import StandardResults
from lab.standard import standard_results
from surcharge.account import Account, Sewer, standard_account
from surcharge.charges.dependent import Sampling
from surcharge.currencies import money, payable
from surcharge.lines import lines_of
from surcharge.stretches import Assessment, Stretch, assess
from surcharge.strongest import with_strongest
from surcharge.tariff import Tariff
from surcharge.workings import Bill, Line, Mean


def quote(
    tariff: Tariff,
    period: Period | str,
    results: Iterable[Result] = (),
    volume: "Amount | None" = None,
    facts: Mapping[str, object] | None = None,
    *,
    full: bool = False,
) -> Bill:
    """Price one business from its results. Each site in them is one of its sewers.

    `volume` is a pint quantity, text with a unit, or a number of cubic metres.
    """
    given: dict[str, Any] = {"volume": volume, "facts": {} if facts is None else facts}
    sewers = [
        Sewer(sewer.site, StandardResults(sewer.results))
        for sewer in sewers_of(standard_results(results))
    ]
    return price(tariff, period, Account(sewers=sewers, **given), full=full)


def sewers_of(results: Iterable[Result]) -> list[Sewer]:
    """Group results by site, in the order of the sites' names."""
    by_site: dict[str, list[Result]] = defaultdict(list)
    for result in results:
        by_site[result.sample.site].append(result)
    return [Sewer(site, by_site[site]) for site in sorted(by_site)]


def price(tariff: Tariff, period: Period | str, account: Account, *, full: bool = False) -> Bill:
    """The strength-related lines of an account's bill or, with `full`, every line."""
    whole = whole_stretch(tariff, period, account)
    return price_stretches(whole.days, [whole], full=full)


def whole_stretch(tariff: Tariff, period: Period | str, account: Account) -> Stretch:
    """A caller's arguments, checked and in the standard units, as a period's only stretch."""
    require_tariff(tariff)
    if isinstance(period, str):
        period = Period.parse(period)
    require(period, Period, 'a surcharge.Period, or text such as "2025-06"')
    return Stretch(period, tariff, standard_account(account))


def require_tariff(tariff: Tariff) -> None:
    require(tariff, Tariff, "a Tariff, from surcharge.load_tariff(name_or_path)")


def price_stretches(period: Period, stretches: Sequence[Stretch], *, full: bool = False) -> Bill:
    """One bill for an account that opened, closed or changed its terms inside the period.

    The stretches come in order. Days that lie in none of them cost nothing.
    """
    _refuse_mixed_currencies(stretches)
    assessments = [with_strongest(assess(each, period, full=full)) for each in stretches]
    lines = lines_of(assessments)
    unassessed = _unassessed(lines)
    sites = [sewer.site for each in assessments for sewer in each.account.sewers]
    if not sites:
        lines = [line for line in lines if line.assessed]
    volume, volume_note = _volume(assessments)
    averaging = (each.tariff.averaging.words for each in assessments if each.plan.analytes)
    warnings = (
        *_days_billed(period, stretches),
        *_warnings(assessments),
        *_lab_costs_not_passed_on(assessments, lines),
    )
    last = stretches[-1].tariff
    return Bill(
        site=_once_each(sites, ", "),
        tariff=last.name,
        tariff_title=_once_each((each.tariff.title for each in stretches), ", then "),
        period=period,
        currency=last.currency,
        full=full,
        volume=volume,
        volume_note=volume_note,
        averaging=_once_each(averaging, " "),
        means=tuple(_means(assessments)),
        lines=tuple(lines),
        total=sum((line.amount for line in lines), payable(0, last.currency)),
        unassessed=unassessed,
        warnings=warnings,
        expired=any(each.plan.expired for each in assessments),
        units=last.units,
        omitted=tuple(dict.fromkeys(line for each in assessments for line in each.plan.omitted)),
    )


def _unassessed(lines: Iterable[Line]) -> tuple[str, ...]:
    """The analytes of the steps that could not be priced, once each."""
    analytes: list[str] = []
    for line in lines:
        for step in line.workings:
            if step.amount is None:
                analytes += step.rests_on
    return tuple(dict.fromkeys(analytes))


def _once_each(texts: Iterable[str], separator: str) -> str:
    return separator.join(dict.fromkeys(texts))


def _refuse_mixed_currencies(stretches: Sequence[Stretch]) -> None:
    for before, after in pairwise(stretches):
        if before.tariff.currency != after.tariff.currency:
            raise InputError(
                f"the account moves from {before.tariff.currency} to {after.tariff.currency} on "
                f"{after.days.start}, and one bill cannot hold both; bill the days before that "
                "and the days from then as two periods"
            )


def _days_billed(period: Period, stretches: Sequence[Stretch]) -> Iterator[str]:
    if (open_days := sum(each.days.days for each in stretches)) < period.days:
        yield (
            f"The account was open on {open_days} of the period's {period.days} days, from "
            f"{stretches[0].days.start} to {stretches[-1].days.end}, and is billed for those alone."
        )
    for before, after in pairwise(stretches):
        if before.days.end + DAY == after.days.start:
            yield f"The account's terms changed on {after.days.start}, and apply from that day."
        else:
            closed = Period(before.days.end + DAY, after.days.start - DAY)
            yield f"The account was closed for {closed.words}."


def _warnings(assessments: Sequence[Assessment]) -> Iterator[str]:
    """One that is true of only some days names them."""
    for warning in dict.fromkeys(text for each in assessments for text in each.warnings):
        days = [each.days for each in assessments if warning in each.warnings]
        if len(days) == len(assessments):
            yield warning
        else:
            yield f"{'; '.join(each.words for each in days)}: {warning}"


def _lab_costs_not_passed_on(
    assessments: Sequence[Assessment], lines: Sequence[Line]
) -> Iterator[str]:
    for each in assessments:
        costs = each.facts.get("lab_costs")
        if costs and not any(line.key in each.plan.lines_of(Sampling) for line in lines):
            yield (
                f"Lab costs of {money(costs, each.tariff.currency)} are not passed on, because "
                "nothing that they go with is charged."
            )


def _volume(assessments: Sequence[Assessment]) -> tuple[Fraction | None, str]:
    known = [each.volume for each in assessments if each.volume.cubic_metres is not None]
    if not known:
        return None, ""
    volumes = [volume.on(volume.days) for volume in known]
    note = known[0].note
    if any(volume.note != note for volume in known):
        units = assessments[-1].tariff.units
        note = "; ".join(
            f"{volume.days.words}, {units.volume_words(cubic_metres)}: {volume.note}"
            for volume, cubic_metres in zip(known, volumes, strict=True)
        )
    return sum(volumes, Fraction(0)), note


def _means(assessments: Sequence[Assessment]) -> Iterator[Mean]:
    """Each site's means once. Where they differ between stretches, each says which it is for."""
    sites: dict[str, dict[Period, Mapping[str, Mean]]] = defaultdict(dict)
    for each in assessments:
        for discharge in each.discharges:
            sites[discharge.sewer.site][each.days] = discharge.means
    for by_days in sites.values():
        first, *others = by_days.values()
        if all(means == first for means in others):
            yield from first.values()
            continue
        for days, means in by_days.items():
            yield from (replace(mean, days=days) for mean in means.values())

"""Which of a tariff's rates can make a difference to some accounts' bills."""

from collections.abc import Iterable, Iterator, Mapping

from lab import InputError
from lab.common.periods import Period
from surcharge.charges import Charge
from surcharge.charges.hauled import Hauled
from surcharge.charges.service import Fixed
from surcharge.charges.steps.charge import Steps
from surcharge.facts import Facts
from surcharge.schedule import schedule
from surcharge.tariff import Tariff


def rates_bearing_on(
    tariff: Tariff,
    period: Period,
    accounts_facts: Iterable[Mapping[str, str]],
    *,
    full: bool,
    has_loads: bool,
) -> set[str]:
    """Those of the newest rates, by name. A rate counts if any one of the accounts can meet it."""
    version = tariff.versions[-1].rules
    billed = _lines_billed(tariff.at_latest_rates(), period, full=full)
    charges = {
        key: charge
        for key, charge in version.charges.items()
        if charge.line in billed and (has_loads or not isinstance(charge, Hauled))
    }
    deciding = {fact for charge in charges.values() for fact in _deciding_facts(charge)}
    kinds_of_account = {
        frozenset((fact, facts[fact]) for fact in deciding & facts.keys())
        for facts in accounts_facts
    }
    bearing: set[str] = set()
    for key, charge in charges.items():
        names = [name for name in version.rates if name.partition(".")[0] == key]
        for facts in kinds_of_account:
            bearing.update(_met(tariff, charge, names, dict(facts)))
    return bearing


def _lines_billed(tariff: Tariff, period: Period, *, full: bool) -> set[str]:
    """Steps can read a line that only the whole bill shows, so its rates count too."""
    charges = [c for line in schedule(tariff, period, period, full).lines.values() for _, c in line]
    read = (line for charge in charges if isinstance(charge, Steps) for line in charge.lines_used())
    return {*(charge.line for charge in charges), *read}


def _deciding_facts(charge: Charge) -> Iterator[str]:
    yield from charge.when
    if isinstance(charge, Fixed) and charge.by:
        yield charge.by


def _met(tariff: Tariff, charge: Charge, names: list[str], given: Mapping[str, str]) -> list[str]:
    """The rates of one charge that an account meets. One that cannot be priced meets none."""
    try:
        facts = Facts(tariff.facts, given, tariff.currency)
        if not charge.applies(facts):
            return []
        if isinstance(charge, Fixed) and charge.by:
            by_choice = dict(zip(charge.rates, names, strict=True))
            return [by_choice[facts.choice(charge.by)]]
    except InputError:
        return []
    return names

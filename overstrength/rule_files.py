"""Telling tariff files from limit files, and describing either in tables."""

from collections.abc import Iterator, Mapping
from datetime import date
from typing import NamedTuple

from lab import analyte_name
from lab.common.numbers import plain
from lab.common.rule_files import RuleFile, Shelf
from lab.common.rule_versions import Dated
from limits import LimitSet
from limits.limit_set import limit_shelf, limits_from
from overstrength.explain import TextTable, number
from overstrength.limit_tables import dates_text, limit_tables
from surcharge import Tariff, money
from surcharge.arithmetic.tables import band_in_words
from surcharge.charges.base import Charge
from surcharge.charges.dependent import Percentage
from surcharge.charges.service import Consumption, Fixed
from surcharge.charges.steps.charge import Steps
from surcharge.charges.strength import StrengthCharge
from surcharge.facts import Fact
from surcharge.loading import tariff_from, tariff_shelf
from surcharge.tariff import ListedFee, Version

Titled = Iterator[tuple[str, TextTable]]

_ONLY_IN_LIMIT_SETS = {"permit", "penalties", "noncompliance", "programme", "resample_days"}


class RateRow(NamedTuple):
    name: str
    """What a rate sheet calls the rate. The row of a percentage has none."""
    charge: str
    applies: str
    rate: str
    section: str

    @property
    def label(self) -> str:
        """`Overstrength surcharge, BOD above 300 mg/L`."""
        return ", ".join(filter(None, (self.charge, self.applies)))


def _is_limit_set(file: RuleFile, tariffs: Shelf, limit_sets: Shelf) -> bool:
    """A limit set has keys that no tariff has, or extends a name that no tariff goes by.

    A file with `currency = "CAD"` is a tariff, and one with `resample_days = 30` is a limit set.
    """
    table = file.table()
    in_versions = _keys_in(table.get("version"))
    if "currency" in table or in_versions & {"charges", "rates"}:
        return False
    if table.keys() & _ONLY_IN_LIMIT_SETS or in_versions & {"limits", "volume"}:
        return True
    base = str(table.get("extends"))
    return base in limit_sets.names() and base not in tariffs.names()


def _keys_in(versions: object) -> set[str]:
    """The keys of every `[[version]]`. The file is not checked yet, so it may hold anything."""
    keys: set[str] = set()
    if isinstance(versions, list):
        for version in versions:
            if isinstance(version, dict):
                keys.update(version)
    return keys


def load_rules(
    file: RuleFile,
    own_tariffs: Mapping[str, str] | None = None,
    own_limits: Mapping[str, str] | None = None,
    *,
    stored: bool = False,
) -> Tariff | LimitSet:
    """Load a file as whichever of the two it is."""
    tariffs, limit_sets = tariff_shelf(own_tariffs), limit_shelf(own_limits)
    if _is_limit_set(file, tariffs, limit_sets):
        return limits_from(limit_sets.lineage(file))
    return tariff_from(tariffs.lineage(file), limit_sets.open, stored=stored)


def text_on(shelf: Shelf, name: str) -> str:
    """That of the file that goes by a name, or nothing if none does."""
    return shelf.find(name, None).text if name in shelf.names() else ""


def describe(rules: Tariff | LimitSet) -> Titled:
    """Everything in a tariff or a limit set, as titled tables. Empty tables are left out."""
    tables = _tariff_tables(rules) if isinstance(rules, Tariff) else limit_tables(rules)
    return ((title, table) for title, table in tables if table.rows)


def _tariff_tables(tariff: Tariff) -> Titled:
    for version in tariff.versions:
        header = ("Name", "Charge", "Applies", "Rate", "Section")
        yield (
            f"Rates {_dates(version)}",
            TextTable(header, list(rate_rows(version.rules, tariff))),
        )
    steps = list(_named_steps(tariff.versions[-1].rules))
    yield "Steps at the newest rates", TextTable(("Name", "Step", "Arithmetic", "Section"), steps)
    newest_fees = tariff.fees_on(tariff.versions[-1].end or date.max)
    fees = [_fee_row(fee, tariff.currency) for fee in newest_fees.values()]
    yield "Fees for an officer to apply", TextTable(("Fee", "Amount", "Note", "Section"), fees)
    facts = [
        (key, fact.title, _values(fact), fact.default or "") for key, fact in tariff.facts.items()
    ]
    yield "Account facts", TextTable(("Fact", "Meaning", "Values", "Default"), facts)


def _values(fact: Fact) -> str:
    if fact.unit:
        return f"number, in {fact.unit.spelling}"
    return ", ".join(fact.options) or fact.kind


def _named_steps(version: Version) -> Iterator[tuple[str, ...]]:
    for charge in version.charges.values():
        if isinstance(charge, Steps):
            for name in charge.order:
                step = charge.steps[name]
                title = f"{step.title} (billed)" if step.billed else step.title
                yield name, title, step.value.text, step.section or charge.section


def _fee_row(fee: ListedFee, currency: str) -> tuple[str, ...]:
    amount = "at cost" if fee.amount is None else money(fee.amount, currency)
    note = " ".join(filter(None, (fee.per and f"Per {fee.per}.", fee.note)))
    return fee.title, amount, note, fee.section


def rate_rows(version: Version, tariff: Tariff) -> Iterator[RateRow]:
    for key, charge in version.charges.items():
        if isinstance(charge, Percentage):
            yield RateRow(
                name="",
                charge=charge.title,
                applies=f"on {', '.join(charge.of)}",
                rate=f"{plain(charge.share * 100)}%",
                section=charge.section,
            )
        title = charge.label if isinstance(charge, Fixed) and charge.label else charge.title
        # A rate's name is its charge's key, with more after a dot if the charge has several.
        names = [name for name in version.rates if name.partition(".")[0] == key]
        for name, band in zip(names, _bands(charge, tariff) or [""] * len(names), strict=True):
            yield RateRow(
                name=name,
                charge=title,
                applies=_applies(charge, band),
                rate=version.rates[name],
                section=charge.section,
            )


def _bands(charge: Charge, tariff: Tariff) -> list[str]:
    """What tells a charge's rates apart, in their order, such as `BOD above 300 mg/L`."""
    if isinstance(charge, Consumption):
        return [block.words(tariff.units) for block in charge.blocks if block.rate]
    if isinstance(charge, Fixed):
        return [f"{charge.by} {choice}" for choice in charge.rates]
    if isinstance(charge, Steps):
        names = [name.replace("_", " ") for name in charge.figures]
        for name, bands in charge.tables.items():
            for index in range(len(bands)):
                words = band_in_words(bands, index, tariff.currency)
                names.append(f"{name.replace('_', ' ')}: {words}")
        return names
    if isinstance(charge, StrengthCharge):
        return [
            f"{analyte_name(analyte)} above {number(threshold)} mg/L"
            for analyte, thresholds in charge.thresholds().items()
            for threshold in thresholds
        ]
    return []


def _applies(charge: Charge, band: str) -> str:
    conditions = [f"{fact} {' or '.join(values)}" for fact, values in charge.when.items()]
    return "; ".join(filter(None, [*conditions, band]))


def _dates(version: Dated[object]) -> str:
    return dates_text(version.start, version.end)

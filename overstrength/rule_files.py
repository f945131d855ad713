"""Telling tariff files from limit files, and describing either in tables."""

from collections.abc import Iterator, Mapping
from datetime import date

from lab import ANALYTES, analyte_name
from lab.common.numbers import plain
from lab.common.rule_files import RuleFile, Shelf
from lab.common.rule_versions import Dated
from limits import LimitSet
from limits.limit_set import FIGURES, Limit, limit_shelf, limits_from
from overstrength.explain import TextTable, number
from surcharge import Tariff, money
from surcharge.charges.dependent import Percentage
from surcharge.charges.service import Fixed
from surcharge.charges.strength import StrengthCharge
from surcharge.loading import tariff_from, tariff_shelf
from surcharge.tariff import Version

Titled = Iterator[tuple[str, TextTable]]

_ONLY_IN_LIMIT_SETS = {"permit", "penalties", "noncompliance", "resample_days"}


def _is_limit_set(file: RuleFile, tariffs: Shelf, limit_sets: Shelf) -> bool:
    """A limit set has keys that no tariff has, or extends a name that no tariff goes by."""
    table = file.table()
    versions = table.get("version")
    entries = [v for v in versions if isinstance(v, dict)] if isinstance(versions, list) else []
    if "currency" in table or any("charges" in v or "rates" in v for v in entries):
        return False
    if table.keys() & _ONLY_IN_LIMIT_SETS or any(v.keys() & {"limits", "volume"} for v in entries):
        return True
    base = str(table.get("extends"))
    return base in limit_sets.names() and base not in tariffs.names()


def load_rules(
    file: RuleFile,
    own_tariffs: Mapping[str, str] | None = None,
    own_limits: Mapping[str, str] | None = None,
) -> Tariff | LimitSet:
    """Load a file as whichever of the two it is."""
    tariffs, limit_sets = tariff_shelf(own_tariffs), limit_shelf(own_limits)
    if _is_limit_set(file, tariffs, limit_sets):
        return limits_from(limit_sets.lineage(file))
    return tariff_from(tariffs.lineage(file), limit_sets.open)


def dates_text(start: date, end: date | None) -> str:
    return f"{start} to {end}" if end else f"from {start}"


def describe(rules: Tariff | LimitSet) -> Titled:
    """Everything in a tariff or a limit set, as titled tables. Empty tables are left out."""
    tables = _tariff_tables(rules) if isinstance(rules, Tariff) else _limit_tables(rules)
    return ((title, table) for title, table in tables if table.rows)


def _tariff_tables(tariff: Tariff) -> Titled:
    for version in tariff.versions:
        header = ("Name", "Charge", "Applies", "Rate", "Section")
        yield f"Rates {_dates(version)}", TextTable(header, list(rate_rows(version.rules)))
    fees = [
        (
            fee.title,
            "at cost" if fee.amount is None else money(fee.amount, tariff.currency),
            " ".join(filter(None, (fee.per and f"Per {fee.per}.", fee.note))),
            fee.section,
        )
        for fee in tariff.fees_on(tariff.versions[-1].end or date.max).values()
    ]
    yield "Fees for an officer to apply", TextTable(("Fee", "Amount", "Note", "Section"), fees)
    facts = [
        (key, fact.title, ", ".join(fact.options) or fact.kind, fact.default or "")
        for key, fact in tariff.facts.items()
    ]
    yield "Account facts", TextTable(("Fact", "Meaning", "Values", "Default"), facts)


def rate_rows(version: Version) -> Iterator[tuple[str, ...]]:
    for key, charge in version.charges.items():
        when = "; ".join(f"{fact} {' or '.join(values)}" for fact, values in charge.when.items())
        if isinstance(charge, Percentage):
            of = f"on {', '.join(charge.of)}"
            yield "", charge.title, of, f"{plain(charge.share * 100)}%", charge.section
        names = [name for name in version.rates if name.partition(".")[0] == key]
        bands = [str(block) for block in getattr(charge, "blocks", ()) if block.rate]
        if isinstance(charge, Fixed):
            bands = [f"{charge.by} {choice}" for choice in charge.rates]
        if isinstance(charge, StrengthCharge):
            bands = [
                f"{analyte_name(analyte)} above {number(threshold)} mg/L"
                for analyte, thresholds in charge.thresholds().items()
                for threshold in thresholds
            ]
        for name, band in zip(names, bands or [""] * len(names), strict=True):
            title = getattr(charge, "label", "") or charge.title
            applies = "; ".join(filter(None, (when, band)))
            yield name, title, applies, version.rates[name], charge.section


def _limit_tables(limit_set: LimitSet) -> Titled:
    header = ("Analyte", "Limit", "Section", "Note")
    for version in limit_set.versions:
        rows = [
            (analyte_name(key), limit_text(limit), limit.section, limit.note)
            for key, limit in version.rules.limits.items()
        ]
        if volume := version.rules.volume:
            most = f"max {number(volume.max)} m³ in {volume.days} days"
            rows.append(("Volume", most, volume.section, "More needs a permit."))
        yield f"Limits {_dates(version)}", TextTable(header, rows)
    permits = [
        (p.site, analyte_name(p.analyte), limit_text(p), dates_text(p.start, p.end), p.section)
        for p in limit_set.permits
    ]
    yield "Permits", TextTable(("Site", "Analyte", "Limit", "Dates", "Permit"), permits)
    penalties = [
        (p.title, "; then ".join(s.action or f"{s.amount:,}" for s in p.steps), p.section, p.note)
        for p in limit_set.penalties.values()
    ]
    yield "Penalties", TextTable(("Offence", "Penalty", "Section", "Note"), penalties)


def limit_text(limit: Limit) -> str:
    """`min 5.5, max 9.5 pH`."""
    figures = {name.replace("_", " "): getattr(limit, name) for name in FIGURES}
    listed = ", ".join(f"{name} {plain(v)}" for name, v in figures.items() if v is not None)
    return f"{listed} {ANALYTES[limit.analyte].dimension}"


def _dates(version: Dated[object]) -> str:
    return dates_text(version.start, version.end)

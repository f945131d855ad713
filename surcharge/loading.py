"""Reading tariff files, and finding every mistake in them."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from typing import Any

from lab import InputError, Problem
from lab.common.problems import attempt, did_you_mean, refuse
from lab.common.rule_files import RuleFile, Shelf, Table, validate
from lab.common.rule_versions import Dated, read_heading, read_versions
from lab.own_analytes import OwnAnalytes, read_own_analytes
from lab.units import Dimension
from limits import LimitSet
from limits.limit_set import limit_shelf, limits_from
from surcharge.charges import KINDS, Charge
from surcharge.charges.restricted import Restricted
from surcharge.charges.service import Fixed
from surcharge.charges.steps.charge import Steps
from surcharge.charges.steps.checks import Surroundings, checked
from surcharge.charges.strength import StrengthCharge
from surcharge.currencies import MOST_DECIMALS, own_decimals
from surcharge.facts import GENERAL_FACTS, Fact
from surcharge.rate_names import carry_forward, rate_slots
from surcharge.tariff import Tariff, TariffHeading, Version, VersionTerms

FindLimits = Callable[[str, Path | None], Sequence[RuleFile]]
Mistakes = Iterator[tuple[str, str]]


def tariff_shelf(own: Mapping[str, str] | None = None) -> Shelf:
    """The bundled tariffs, behind a utility's own texts by name."""
    return Shelf("tariff", "surcharge", own or {})


def load_tariff(name_or_path: str | Path) -> Tariff:
    """Load a bundled tariff by its name, or any other from its file."""
    return tariff_from(tariff_shelf().open(str(name_or_path), Path()), limit_shelf().open)


def tariff_from(
    lineage: Sequence[RuleFile], find_limits: FindLimits, *, stored: bool = False
) -> Tariff:
    """Build a tariff from a file and those that it extends, or report every mistake.

    One that is `stored` was accepted by an earlier release, and opens in spite of any doubts.
    """
    problems: list[Problem] = []
    own = read_own_analytes(lineage, problems)
    heading = read_heading(TariffHeading, lineage, problems, own)
    versions = read_versions(
        lineage,
        carry_forward,
        lambda table, file, key: _version(table, file, key, heading, own),
        problems,
    )
    limit_set = None
    if heading and heading.limits:
        limit_set = _limit_set(heading.limits, lineage, find_limits, problems)
    if heading:
        names = {name for version in versions for name in version.rules.rates}
        mistakes = _heading_mistakes(heading, names if not problems else None)
        problems += (lineage[-1].problem(where, cause) for where, cause in mistakes)
    doubts = _doubts(heading, versions, lineage[-1]) if heading else ()
    refuse(problems if stored else [*problems, *doubts])
    assert heading is not None
    fields: dict[str, Any] = dict(heading) | {"facts": heading.facts | GENERAL_FACTS}
    del fields["limits"]
    fields["own_analytes"] = own
    return Tariff(
        limit_set=limit_set, versions=versions, files=(*lineage,), doubts=doubts, **fields
    )


def _doubts(
    heading: TariffHeading, versions: Sequence[Dated[Version]], file: RuleFile
) -> tuple[Problem, ...]:
    """Each once, in the version where it was first written."""
    inherited: dict[tuple[str, str], Problem] = {}
    for version in versions:
        for key, doubt in version.rules.doubts.items():
            inherited.setdefault(key, doubt)
    own = (file.problem(where, cause) for where, cause in _heading_doubts(heading))
    return (*own, *inherited.values())


def _heading_doubts(heading: TariffHeading) -> Mistakes:
    currency = heading.currency
    if own_decimals(currency) > MOST_DECIMALS:
        cause = f"{currency} has {own_decimals(currency)} decimals"
        yield "currency", f"{cause}, and bills can be kept to {MOST_DECIMALS} at most"
    for key, fact in heading.facts.items():
        yield from ((f"facts.{key}.default", cause) for cause in fact.doubts(currency))


def _limit_set(
    reference: str, lineage: Sequence[RuleFile], find: FindLimits, problems: list[Problem]
) -> LimitSet | None:
    naming = next(file for file in reversed(lineage) if "limits" in file.table())
    found: list[Problem] = []
    files = attempt(found, find, reference, naming.folder)
    problems += (naming.problem("limits", str(problem)) for problem in found)
    return attempt(problems, limits_from, files) if files else None


def _version(
    table: Table, file: RuleFile, key: str, heading: TariffHeading | None, own: OwnAnalytes
) -> Version:
    problems: list[Problem] = []
    others = {name: value for name, value in table.items() if name != "charges"}
    terms = attempt(problems, validate, VersionTerms, others, file, key, own)
    written = table.get("charges")
    if not isinstance(written, dict) or not written:
        problems.append(file.problem(f"{key}.charges", "at least one charge is required"))
        written = {}
    charges = {}
    for name, entry in written.items():
        where = f"{key}.charges.{name}"
        charge = attempt(problems, _charge, name, entry, file, where, own)
        if heading and isinstance(charge, Steps):
            around = Surroundings(
                facts=heading.facts | GENERAL_FACTS,
                lines=_lines_written(written),
                analytes=own,
                currency=heading.currency,
                units=heading.units,
            )
            charge = attempt(problems, _checked_steps, charge, around, file, where)
        if charge:
            charges[name] = charge
    if heading:
        mistakes = _reference_mistakes(charges, _lines_written(written), terms, heading)
        problems += (file.problem(f"{key}.{where}", cause) for where, cause in mistakes)
    refuse(problems)
    assert terms is not None
    rates = {name: str(holder[field]) for name, holder, field in rate_slots(written)}
    doubts = {}
    for name, charge in charges.items():
        found = [*charge.doubts(heading.currency), *_not_by_mass(charge, own)] if heading else []
        for field, cause in found:
            where = f"charges.{name}.{field}"
            doubts[where, cause] = file.problem(f"{key}.{where}", cause)
    return Version(terms=terms, charges=charges, rates=rates, doubts=doubts)


def _lines_written(charges: Table) -> set[str]:
    """The lines of all the charges, even of those with mistakes. A line defaults to the name."""
    lines = set()
    for name, entry in charges.items():
        if isinstance(entry, dict):
            lines.add(str(entry.get("line", name)))
    return lines


def _charge(name: str, entry: Any, file: RuleFile, key: str, own: OwnAnalytes) -> Charge:
    kind = str(entry.get("kind")) if isinstance(entry, dict) else ""
    if kind not in KINDS:
        raise InputError(file.problem(f"{key}.kind", f"should be one of {', '.join(KINDS)}"))
    return validate(KINDS[kind], {"line": name} | entry, file, key, own)


def _checked_steps(charge: Steps, around: Surroundings, file: RuleFile, key: str) -> Steps:
    try:
        return checked(charge, around)
    except InputError as error:
        placed = (file.problem(f"{key}.{each.place}", each.cause) for each in error.problems)
        raise InputError(*placed) from None


def _not_by_mass(charge: Charge, own: OwnAnalytes) -> Mistakes:
    """The typed charges on strength take every mean for mg/L."""
    for analyte in charge.analytes_needed() if isinstance(charge, StrengthCharge) else ():
        if own.unit_of(analyte) != Dimension.CONCENTRATION:
            yield analyte, 'is not measured in mg/L, so it needs kind = "steps"'


def _heading_mistakes(heading: TariffHeading, rate_names: set[str] | None) -> Mistakes:
    for key, fact in heading.facts.items():
        if key in GENERAL_FACTS:
            yield f"facts.{key}", "every tariff has this fact already"
        if fact.otherwise:
            where = f"facts.{key}.otherwise.fact"
            yield from _fact_mistakes(where, fact.otherwise.fact, "number", heading.facts)
    if heading.escalation and rate_names is not None:
        for name in heading.escalation.special.keys() - rate_names:
            yield f"escalation.special.{name}", "no charge has a rate of this name"


def _reference_mistakes(
    charges: Mapping[str, Charge],
    lines: set[str],
    terms: VersionTerms | None,
    heading: TariffHeading,
) -> Mistakes:
    """Names of facts, choices and lines that lead nowhere."""
    facts = heading.facts | GENERAL_FACTS
    for name, charge in charges.items():
        for where, cause in _charge_mistakes(charge, lines, facts):
            yield f"charges.{name}.{where}", cause
        if isinstance(charge, Restricted) and not heading.limits:
            yield f"charges.{name}", "needs the tariff to name its limit set, under limits"
    order: TopologicalSorter[str] = TopologicalSorter()
    for charge in charges.values():
        order.add(charge.line, *_lines_named(charge))
    try:
        order.prepare()
    except CycleError as cycle:
        yield "charges", f"lines depend on each other: {', '.join(cycle.args[1])}"
    if terms and terms.unmetered and terms.unmetered.per:
        yield from _fact_mistakes("unmetered.per", terms.unmetered.per, "number", facts)
    if terms and terms.defaults:
        yield from _choice_mistakes("defaults", terms.defaults.by, [*terms.defaults.means], facts)


def _lines_named(charge: Charge) -> tuple[str, ...]:
    return (charge.in_place_of,) if isinstance(charge, Restricted) else charge.lines_used()


def _charge_mistakes(charge: Charge, lines: set[str], facts: Mapping[str, Fact]) -> Mistakes:
    for where, key, kind in charge.facts_used():
        yield from _fact_mistakes(where, key, kind, facts)
    for key, values in charge.when.items():
        yield from _choice_mistakes(f"when.{key}", key, values, facts)
    if isinstance(charge, Fixed) and charge.by in facts:
        yield from _choice_mistakes("rates", charge.by, [*charge.rates], facts)
        wanted = charge.when.get(charge.by, facts[charge.by].options)
        for choice in wanted:
            if choice not in charge.rates:
                yield "rates", f'has no rate for "{choice}"'
    where = "in_place_of" if isinstance(charge, Restricted) else "of"
    for line in _lines_named(charge):
        if line not in lines:
            yield where, f'no charge has the line "{line}"{did_you_mean(line, lines)}'


def _fact_mistakes(where: str, key: str, kind: str | None, facts: Mapping[str, Fact]) -> Mistakes:
    if key not in facts:
        yield where, f'"{key}" is not declared under [facts]{did_you_mean(key, facts)}'
    elif kind and facts[key].kind != kind:
        yield where, f'the fact "{key}" should be of the kind "{kind}"'


def _choice_mistakes(
    where: str, key: str, values: Sequence[str], facts: Mapping[str, Fact]
) -> Mistakes:
    yield from _fact_mistakes(where, key, None, facts)
    for value in values:
        if key in facts and value not in facts[key].options:
            yield where, f'"{value}" is not one of the choices of the fact "{key}"'

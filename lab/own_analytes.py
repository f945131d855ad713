"""Analytes that a utility defines for itself, in a tariff or a limit file.

    [analytes.radium]
    name = "Radium-226"
    names = ["Ra-226"]      # Optional, as are `cas` and `members`.
    unit = "Bq/L"           # mg/L by default. A unit that we do not know is never converted.

An own analyte goes by its *name* wherever one of the catalogue goes by its key, so `analyte_name`
shows it rightly with nothing else at hand. One that the catalogue has, now or in a later release,
goes by the catalogue's key, and only its spellings and its members are the file's.

To load a file, and keep `own` as the `own_analytes` of what is loaded:

    own = read_own_analytes(lineage, problems)
    heading = read_heading(Heading, lineage, problems, context=own)   # It leaves out [analytes].
    rules = validate(Model, table, file, key, context=own)
    permit = Permit.model_validate(fields, context=own)

Every `AnalyteKey` field then takes `radium` or `Radium-226`, and holds "Radium-226". A validator
gets `own` from `own_analytes_in(info)`. These answer for the catalogue's analytes too:

    own.resolve("radium")                  # "Radium-226"; an unknown key is refused, with a hint
    own.unit_of("Radium-226")              # "Bq/L"; any concentration is in "mg/L"
    own.figure("Radium-226", "0.5 Bq/L")   # Fraction(1, 2), in that unit
    own.members_of("btex")                 # A file's group may reach one chemical twice.

Before results are checked or averaged, `own.adopt(results)` gives them back in the same order.
Those that the reader kept under a lab's name for an own analyte are now its results, in its unit.
One that cannot be put in that unit is `withheld`, with the reason. Adopting twice changes nothing.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

from pydantic import ValidationInfo

from lab.analytes import ANALYTES, dimension_of, members_of
from lab.common.problems import InputError, Problem, attempt
from lab.common.rule_files import RuleFile, Table, merged, validate
from lab.definitions import Definitions, OwnAnalyte, telling_apart
from lab.names import not_in_catalogue
from lab.quantities import in_standard_unit
from lab.records import Result, StandardResults
from lab.spellings import WordSet
from lab.units import same_spelling

_LAST_BRACKET = re.compile(r"(.*\S)\s*[(\[]([^()\[\]]+)[)\]]")
"""A name, and what may be a unit that the reader does not know.

>>> _LAST_BRACKET.fullmatch("Equitox (Daphnia) (equitox/m3)").groups()
('Equitox (Daphnia)', 'equitox/m3')
"""


@dataclass(frozen=True)
class OwnAnalytes:
    """The catalogue as one rule file sees it."""

    defined: Mapping[str, OwnAnalyte] = field(default_factory=dict, hash=False)
    """By the file's own keys."""

    def __bool__(self) -> bool:
        return bool(self.defined)

    @cached_property
    def goes_by(self) -> Mapping[str, str]:
        """For each of the file's keys, what its results and rules have as their `analyte`."""
        names: dict[str, str] = {}
        for key, own in self.defined.items():
            catalogued = own.catalogue_key(key)
            is_taken = catalogued in names.values()
            names[key] = catalogued if catalogued and not is_taken else own.label
        return names

    @cached_property
    def by_analyte(self) -> Mapping[str, OwnAnalyte]:
        return {self.goes_by[key]: own for key, own in self.defined.items()}

    @cached_property
    def _by_spelling(self) -> dict[WordSet, str]:
        return {
            spelling: self.goes_by[key]
            for key, own in self.defined.items()
            for spelling in own.spellings(key)
        }

    def resolve(self, key: str) -> str:
        """What a key of the file or of the catalogue goes by. The file's comes first."""
        if key in self.goes_by:
            return self.goes_by[key]
        if key in ANALYTES or key in self.by_analyte:
            return key
        if not (named := self.named(key)):
            raise InputError(not_in_catalogue(key))
        meant, own = next(pair for pair in self.defined.items() if self.goes_by[pair[0]] == named)
        if key != own.name:
            raise InputError(f'"{key}" is not a key of [analytes] (did you mean {meant}?)')
        return named  # Stored under its name, before the catalogue had it.

    def named(self, labs_name: str) -> str:
        """What the own analyte that a lab's name stands for goes by, or nothing."""
        if labs_name in self.by_analyte:
            return labs_name
        if not self:
            return ""
        return self._spelled(labs_name) or self._with_its_unit(labs_name)[0]

    def _with_its_unit(self, heading: str) -> tuple[str, str]:
        """The analyte and the unit of a heading whose last bracket has that analyte's own unit."""
        parts = _LAST_BRACKET.fullmatch(heading)
        name, spelling = parts.groups() if parts else ("", "")
        analyte = self._spelled(name)
        if analyte and same_spelling(spelling, self.by_analyte[analyte].unit):
            return analyte, spelling
        return "", ""

    def _spelled(self, labs_name: str) -> str:
        found = {self._by_spelling.get(spelling, "") for spelling in telling_apart(labs_name)}
        return found.pop() if len(found) == 1 else ""  # A name and a CAS number have to agree.

    def unit_of(self, analyte: str) -> str:
        """The unit of an analyte's results and figures. It is empty for a pure number."""
        own = self.by_analyte.get(analyte)
        return own.standard_unit if own else dimension_of(analyte).value

    def figure(self, analyte: str, written: object) -> Fraction:
        """Text such as "5 µg/L", or a pint quantity, in the analyte's unit."""
        own = self.by_analyte.get(analyte)
        return own.figure(written) if own else in_standard_unit(written, dimension_of(analyte))

    def members_of(self, analyte: str) -> tuple[str, ...]:
        """A group's direct members: those that the file lists, or else the catalogue's."""
        own = self.by_analyte.get(analyte)
        if own and own.members:
            return tuple(dict.fromkeys(map(self.resolve, own.members)))
        return members_of(analyte)

    def adopt(self, results: Sequence[Result]) -> Sequence[Result]:
        """Standard results, with those of own analytes under their names and in their units."""
        if not self:
            return results
        labs_names = {result.analyte for result in results} - ANALYTES.keys()
        analytes = {name: analyte for name in labs_names if (analyte := self.named(name))}
        return StandardResults(
            self._adopted(result, analytes[result.analyte])
            if result.analyte in analytes
            else result
            for result in results
        )

    def adopted(self, result: Result) -> Result | None:
        """One result under a lab's name, as `adopt` gives it. None if the file has no such name."""
        analyte = self.named(result.analyte)
        return self._adopted(result, analyte) if analyte else None

    def _adopted(self, result: Result, analyte: str) -> Result:
        own = self.by_analyte[analyte]
        spelling = result.unit or self._with_its_unit(result.analyte)[1]
        try:
            value = own.converted(result.value, spelling)
        except InputError as error:
            return result._replace(analyte=analyte, withheld=result.withheld or str(error))
        return result._replace(analyte=analyte, value=value, unit=own.standard_unit)


NO_OWN_ANALYTES = OwnAnalytes()


def own_analytes_in(info: ValidationInfo) -> OwnAnalytes:
    """Those of the file that is being checked."""
    return info.context if isinstance(info.context, OwnAnalytes) else NO_OWN_ANALYTES


def read_own_analytes(lineage: Sequence[RuleFile], problems: list[Problem]) -> OwnAnalytes:
    """The `[analytes]` of a file, laid over those of the files that it extends."""
    table: Table = {}
    for file in lineage:
        table = merged(table, {k: v for k, v in file.table().items() if k == "analytes"})
    if not table:
        return NO_OWN_ANALYTES
    file = lineage[-1]
    definitions = attempt(problems, validate, Definitions, table, file)
    own = OwnAnalytes(definitions.analytes if definitions else {})
    for key in own.defined:
        problems += (file.problem(f"analytes.{key}.members", why) for why in _misfits(own, key))
    return own


def _misfits(own: OwnAnalytes, key: str) -> Iterator[str]:
    """Why a group's members cannot be added up."""
    group = own.goes_by[key]
    try:
        if group in _reached(own, group):
            yield "a group cannot be a member of itself"
    except InputError as error:
        yield str(error)
        return
    for member in own.members_of(group):
        if (unit := own.unit_of(member)) != own.unit_of(group):
            yield f'"{member}" is in {unit}, so it cannot be added to a sum in {own.unit_of(group)}'


def _reached(own: OwnAnalytes, group: str) -> set[str]:
    reached: set[str] = set()
    waiting = [group]
    while waiting:
        new = set(own.members_of(waiting.pop())) - reached
        reached |= new
        waiting += new
    return reached

"""A name, a unit and a cell become an analyte and an exact value in the catalogue's unit."""

from decimal import Context, Decimal
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from lab.analytes import ANALYTES
from lab.bases import basis_factor, split_basis
from lab.names import ParsedName, identify, split_unit
from lab.problems import InputError
from lab.profiles import IGNORE, Profile, by_folded_key
from lab.reading.parsing.figures import Notation
from lab.reading.parsing.values import SEVERAL, Marks, ParsedValue, parse_value, read_flags
from lab.reading.request import NotAResultError
from lab.records import Qualifier
from lab.text import folded, words
from lab.units import Dimension, Unit, is_unit, other_unit, unit
from lab.vocabulary import data, mentions, phrases, says

NO_RESULT = "no result"

_POSSIBLE = {
    Dimension.CONCENTRATION: (0, 1_000_000),
    Dimension.PH: (0, 14),
    Dimension.TEMPERATURE: (-20, 150),
}
_LARGEST = 10**15
_MOLAR_MASS_DIGITS = Context(prec=7)


class Subject(NamedTuple):
    """What was measured."""

    analyte: str
    """A key of the catalogue, or the lab's name."""
    name: ParsedName
    basis: str = ""
    section_unit: str = ""
    """From a heading over several analytes, such as "Metals (µg/L)"."""


class Measurement(NamedTuple):
    """The fields of a result that come from its value."""

    analyte: str
    value: Decimal | None
    qualifier: Qualifier
    unit: str
    typed_unit: str
    estimated: bool


class Scale(NamedTuple):
    """How a subject's values get from the lab's unit into the one that is kept."""

    analyte: str
    typed_unit: str
    unit: Unit | None = None
    """None outside the catalogue, where values stay as they are."""
    factor: Fraction | None = None
    """For a mass counted on another basis."""

    def measurement(self, number: Decimal | None, sign: Qualifier, estimated: bool) -> Measurement:
        kept_in = self.unit.dimension.value if self.unit else self.typed_unit
        value = None if number is None else self._converted(number)
        return Measurement(self.analyte, value, sign, kept_in, self.typed_unit, estimated)

    def _converted(self, number: Decimal) -> Decimal:
        if self.unit is None:
            if abs(number) >= _LARGEST:
                raise InputError(f"{self.analyte} of {number} is too large to be a result")
            return number
        if self.factor is None:
            value = self.unit.convert(number)
        else:
            exact = self.unit.exactly(number) * self.factor
            value = _MOLAR_MASS_DIGITS.divide(exact.numerator, exact.denominator)
        low, high = _POSSIBLE[self.unit.dimension]
        if not low <= value <= high:
            shown = f"{ANALYTES[self.analyte].name} of {number:f} {self.typed_unit}".strip()
            raise InputError(
                f"{shown} is impossible (expected {low} to {high:,} {self.unit.dimension})"
            )
        return value or abs(value)


def _stated_basis(cell: str) -> str:
    """What a basis column says that the mass is counted as. Words not known are kept, to refuse."""
    if says(cell, "other_basis") or says(cell, "filtered_basis"):
        return ""
    return split_basis(f"as {words(cell).removeprefix('as ')}")[1] or cell


def _stated_fraction(fraction: str) -> str:
    """What a fraction column says: "dissolved", nothing for the whole sample, or its own words."""
    if mentions(fraction, "dissolved") or says(fraction, "filtered_sample"):
        return "dissolved"
    whole = not words(fraction) or mentions(fraction, "total") or says(fraction, "whole_sample")
    return "" if whole else fraction


def _implied_fraction(key: str, heading: str) -> str:
    """What a heading such as "Dissolved metals" says about an analyte under it."""
    if mentions(heading, "leachate"):
        return "leachate"
    if key == "bod" and mentions(heading, "carbonaceous") and not mentions(heading, "bod_too"):
        return "carbonaceous"
    heading = phrases("dissolved_by_nature").sub("", words(heading))
    is_metal = "metal" in data("analytes")[key]
    if f"{key}_dissolved" not in ANALYTES or not mentions(heading, "dissolved"):
        return ""
    if mentions(heading, "total_and_dissolved"):
        return "total or dissolved" if is_metal else ""
    return "dissolved" if is_metal or not mentions(heading, "metals") else ""


def _heading_unit(context: str) -> str:
    """The unit of concentration that the nearest heading ends with."""
    for heading in reversed(context.split(SEVERAL)[0].split(" / ")):
        spelling = split_unit(heading)[1]
        if is_unit(spelling, Dimension.CONCENTRATION) and heading.rstrip(".)]").endswith(spelling):
            return spelling
    return ""


def _key_for(key: str, fraction: str) -> str:
    """The catalogue's key for a fraction of an analyte, or nothing when it has none."""
    if not fraction or (key == "tss" and says(fraction, "suspended")):
        return key
    if fraction == "dissolved" and data("analytes")[key].get("filtered") == "same":
        return key
    return f"{key}_dissolved" if fraction == "dissolved" and f"{key}_dissolved" in ANALYTES else ""


class Measurer:
    """Reads results with one file's notation and one user's choices."""

    def __init__(self, profile: Profile, notation: Notation) -> None:
        self.notation = notation
        self.default_unit = profile.unit
        self.analytes = by_folded_key(profile.analytes)
        self.units = by_folded_key(profile.units)
        self.values = by_folded_key(profile.values)
        self.scale = cache(self._scale)

    def subject(self, typed: str, fraction: str, context: str, basis: str, in_unit: str) -> Subject:
        """Identify an analyte by its name and by what the columns and headings around it add."""
        if says(basis, "filtered_basis") and not fraction:
            fraction = "dissolved"
        basis = _stated_basis(basis)
        name = identify(typed, bool(basis or split_basis(in_unit, in_unit=True)[1]))
        chosen = self.analytes.get(folded(typed)) or self.analytes.get(folded(name.text))
        whole = chosen or name.key
        part = "dissolved" if name.fraction == "dissolved" else _stated_fraction(fraction)
        if whole in data("analytes") and not (fraction or name.fraction):
            part = _implied_fraction(whole, context)
        is_named = name.fraction == part or words(part) in words(name.text)
        label = name.text if is_named else f"{name.text} ({part.lower()})"
        key = _key_for(whole, part) if whole in data("analytes") else whole
        key = self.analytes.get(folded(label), key) if label != name.text else chosen or key
        if key == IGNORE:
            raise NotAResultError("left out by the profile")
        if not key and mentions(typed, "periodic"):
            raise NotAResultError("a statistic, not a sample's result")
        kept = f"{label} (not matched)" if label in ANALYTES else label
        return Subject(key or kept, name, name.basis or basis, _heading_unit(context))

    def entry(self, typed: str) -> ParsedValue:
        return parse_value(self.values.get(folded(typed), typed), self.notation)

    def _scale(self, subject: Subject, spelling: str) -> Scale:
        """The unit is the row's, or else the heading's, the profile's or the option's."""
        stated = spelling or subject.name.unit or self.units.get(folded(subject.name.text), "")
        if (sort := other_unit(stated)) == "load":
            raise NotAResultError(f"a load ({stated}), not a concentration")
        if subject.analyte not in ANALYTES:
            return Scale(subject.analyte, stated)
        analyte = ANALYTES[subject.analyte]
        if sort in ("percentage", "molar amount"):
            raise NotAResultError(f"a {sort} ({stated}), not a mass per volume")
        stated = stated or self._default_unit(subject, analyte.dimension)
        bare, basis = split_basis(stated, in_unit=True)
        measured_in = unit(bare if is_unit(bare, analyte.dimension) else stated, analyte.dimension)
        if spelling and subject.name.unit and self.scale(subject, "").unit != measured_in:
            raise InputError(f'the unit is given as both "{subject.name.unit}" and "{spelling}"')
        if basis and subject.basis and basis != subject.basis:
            raise InputError(f"{analyte.name} is counted both as {subject.basis} and as {basis}")
        basis = basis or subject.basis
        factor = basis_factor(analyte.key, basis) if basis else Fraction(1)
        return Scale(analyte.key, stated, measured_in, None if factor == 1 else factor)

    def _default_unit(self, subject: Subject, dimension: Dimension) -> str:
        if dimension is Dimension.PH:
            return ""
        if dimension is Dimension.TEMPERATURE and not is_unit(self.default_unit, dimension):
            raise NotAResultError("a temperature with no unit; add °C or °F to its name")
        if not (spelling := subject.section_unit or self.default_unit):
            name = ANALYTES[subject.analyte].name
            raise InputError(f"{name} has no unit; add one to the file, or give --unit")
        return self.default_unit if dimension is Dimension.TEMPERATURE else spelling

    def _limit(self, subject: Subject, spelling: str, limits: str, own_unit: str) -> Measurement:
        """A result known only to be past its detection limit, which may be in another unit."""
        for cell in limits.split(SEVERAL):
            limit = self.entry(cell)
            if limit.number and limit.number > 0:
                scale = self.scale(subject, limit.unit or own_unit or spelling)
                return scale.measurement(limit.number, "<", estimated=False)
        if subject.analyte in ANALYTES and not (spelling or subject.name.unit):
            spelling = ANALYTES[subject.analyte].dimension  # With no figure, any unit will do.
        return self.scale(subject, spelling).measurement(None, "<", estimated=False)

    def marks(self, flags: str) -> Marks:
        meant = (self.values.get(folded(flag), flag) for flag in flags.split(SEVERAL))
        return read_flags(SEVERAL.join(meant))

    def measure(
        self,
        subject: Subject,
        spelling: str,
        entry: ParsedValue,
        flags: str,
        limit: str,
        limit_unit: str,
    ) -> Measurement:
        """Put a cell together with its unit, its flags and its detection limit."""
        number, marks = entry.number, entry.marks | self.marks(flags) if flags else entry.marks
        if entry.unreadable:
            if subject.analyte not in ANALYTES:
                raise NotAResultError("not a number, and not an analyte of the catalogue")
            raise InputError(f'"{entry.unreadable}" is not a number or a non-detect such as <5')
        if entry.unit:
            if (
                spelling
                and self.scale(subject, spelling).unit != self.scale(subject, entry.unit).unit
            ):
                raise InputError(f'the unit is given as both "{spelling}" and "{entry.unit}"')
            spelling = entry.unit
        # Labs write 0 for "not found", and instruments go below 0 once the blank is taken off.
        censored = marks.sign or marks.trace
        if marks.absent and not (number or censored):
            raise NotAResultError(NO_RESULT)
        if number is not None and not (censored and (number == 0 or (number < 0 and flags))):
            return self.scale(subject, spelling).measurement(number, marks.sign, marks.estimated)
        if not censored:
            raise NotAResultError(NO_RESULT)
        found = self._limit(subject, spelling, limit, limit_unit)
        if marks.sign == ">" and found.value is None:
            raise InputError("the result is marked as above a limit, but no limit is given")
        return found._replace(qualifier=marks.sign or "<", estimated=marks.estimated)

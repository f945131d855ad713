"""A subject, a unit and a cell become an exact value in the catalogue's unit."""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from lab.analytes import ANALYTES
from lab.bases import basis_factor, split_basis
from lab.common.advice import give
from lab.common.problems import InputError
from lab.common.text import folded
from lab.multipliers import prefixed
from lab.profiles import Profile, by_folded_key
from lab.reading.cells.questions import whether_a_non_detect
from lab.reading.cells.scales import Measurement, Scale
from lab.reading.cells.subjects import Subject, subject_of
from lab.reading.parsing.figures import Notation
from lab.reading.parsing.values import SEVERAL, Marks, ParsedValue, parse_value, read_flags
from lab.reading.request import NotAResultError, NoValueError
from lab.units import Dimension, is_unit, other_unit, unit

_ALWAYS_THERE = ("temperature", "ph")
_NO_UNIT = "it has no unit"
_WRONG_SIDE = "only an upper limit is given, so its detection limit is not known"
_AS_UPPER = "above the range, whose top was taken to be the limit beside it"


class LabLimits(NamedTuple):
    """The text of the limits of measurement beside a result."""

    lower: str = ""
    upper: str = ""
    unit: str = ""
    may_be_upper: bool = False
    """The `lower` one's name, such as `Quantitation Limit`, would fit an upper one too."""


NO_LIMITS = LabLimits()


def _factor(subject: Subject, basis_in_unit: str) -> Fraction | None:
    """What converts a mass counted as, say, NH4. None where no conversion is needed."""
    if basis_in_unit and subject.basis and basis_in_unit != subject.basis:
        name = ANALYTES[subject.analyte].name
        raise InputError(f"{name} is counted both as {subject.basis} and as {basis_in_unit}")
    if not (basis := basis_in_unit or subject.basis):
        return None
    factor = basis_factor(subject.analyte, basis)
    return None if factor == 1 else factor


def _is_placeholder(number: Decimal, marks: Marks, flags: str) -> bool:
    """Whether the figure of a result past a limit, as in `0 U` and `-0.2 U`, is not that limit.

    Labs write 0 for "not found", and instruments go below 0 once the blank is taken off.
    """
    if number > 0 or not marks.is_censored:
        return False
    return number == 0 or bool(flags)


def _lacks_upper_limit(subject: Subject, limits: LabLimits) -> Exception:
    """Above the range, a result is far above the detection limit, so that cannot stand for it."""
    cause = "the result is marked as above a limit, but "
    if not limits.lower:
        return InputError(cause + "no limit is given")
    cause += "the limit beside it is not the upper one"
    is_strict = subject.analyte in ANALYTES and not subject.labs_name
    return InputError(f"{cause}; write it like >1500") if is_strict else NotAResultError(cause)


class Measurer:
    """Reads results with one file's notation and one user's choices."""

    def __init__(self, profile: Profile, notation: Notation) -> None:
        self.notation = notation
        self.default_unit = profile.unit
        self.analytes = by_folded_key(profile.analytes)
        self.units = by_folded_key(profile.units)
        self.values = by_folded_key(profile.values)
        self.scale = cache(self._scale)  # Speed: saves 300 ms.

    def subject(
        self, typed: str, fraction: str, context: str, basis: str, in_unit: str, cas: str = ""
    ) -> Subject:
        subject = subject_of(self.analytes, typed, fraction, context, basis, in_unit, cas)
        if subject.basis or split_basis(in_unit or subject.name.unit, in_unit=True)[1]:
            return subject
        in_profile = self.units.get(folded(subject.name.text), "")
        return subject._replace(basis=split_basis(in_profile, in_unit=True)[1])

    def entry(self, typed: str) -> ParsedValue:
        return parse_value(self.values.get(folded(typed), typed), self.notation)

    def _scale(self, subject: Subject, spelling: str) -> Scale:
        """The unit is the row's, or else the heading's, the profile's or the option's."""
        stated = spelling or subject.name.unit or self.units.get(folded(subject.name.text), "")
        stated = prefixed(subject.name.multiplier, stated)
        if other_unit(stated) == "load":
            raise NotAResultError(f"a load ({stated}), not a concentration")
        if subject.analyte not in ANALYTES:
            return Scale(subject.analyte, stated)
        try:
            scale = self._into_standard_unit(subject, stated)
        except (InputError, NotAResultError) as error:
            if not subject.labs_name:
                raise
            return Scale(subject.labs_name, stated, objection=str(error) if stated else _NO_UNIT)
        if spelling and subject.name.unit and self.scale(subject, "").unit != scale.unit:
            raise InputError(f'the unit is given as both "{subject.name.unit}" and "{spelling}"')
        return scale

    def _into_standard_unit(self, subject: Subject, stated: str) -> Scale:
        analyte = ANALYTES[subject.analyte]
        if (sort := other_unit(stated)) in ("percentage", "molar amount"):
            raise NotAResultError(f"a {sort} ({stated}), not a mass per volume")
        stated = stated or self._default_unit(subject, analyte.dimension)
        bare, basis = split_basis(stated, in_unit=True)
        if not is_unit(bare, analyte.dimension):  # The Pt of a colour's `mg/L Pt` is no basis.
            bare, basis = stated, ""
        measured_in = unit(bare, analyte.dimension)
        factor = _factor(subject, basis)
        return Scale(analyte=analyte.key, typed_unit=stated, unit=measured_in, factor=factor)

    def _default_unit(self, subject: Subject, dimension: Dimension) -> str:
        if dimension is Dimension.PH:
            return ""
        if dimension is Dimension.TEMPERATURE and not is_unit(self.default_unit, dimension):
            raise NotAResultError("a temperature with no unit; add °C or °F to its name")
        if not (spelling := subject.section_unit or self.default_unit):
            name = ANALYTES[subject.analyte].name
            raise InputError(f"{name} has no unit; add one to the file, or " + give("unit"))
        return self.default_unit if dimension is Dimension.TEMPERATURE else spelling

    def _limits(self, subject: Subject, spelling: str, cells: str) -> Iterator[Measurement]:
        """The limits in some cells, which may have units of their own."""
        for limit in map(self.entry, cells.split(SEVERAL)):
            if limit.number and limit.number > 0:
                scale = self.scale(subject, limit.unit or spelling)
                yield scale.measurement(limit.number, "", estimated=False)

    def _past_limit(
        self, subject: Subject, spelling: str, entry: ParsedValue, marks: Marks, limits: LabLimits
    ) -> Measurement:
        """A result with no figure, which is known only to be past one of the lab's limits."""
        sign = marks.sign or "<"
        if sign == "<" and subject.analyte in _ALWAYS_THERE:
            raise NotAResultError(f"{ANALYTES[subject.analyte].name} cannot be a non-detect")
        if sign == ">" and limits.may_be_upper and not limits.upper:
            as_upper = limits._replace(upper=limits.lower, may_be_upper=False)
            return self._past_limit(subject, spelling, entry, marks, as_upper).remarking(_AS_UPPER)
        cells = limits.upper if sign == ">" else limits.lower
        if limit := next(self._limits(subject, limits.unit or spelling, cells), None):
            return limit._replace(qualifier=sign, estimated=marks.estimated)
        if sign == ">":
            raise _lacks_upper_limit(subject, limits)
        if entry.ambiguous:
            raise NotAResultError(whether_a_non_detect(entry.ambiguous))
        if subject.analyte in ANALYTES and not (spelling or subject.name.unit):
            spelling = ANALYTES[subject.analyte].dimension  # With no figure, any unit will do.
        found = self.scale(subject, spelling).measurement(None, "<", marks.estimated)
        return found._replace(remarks=_WRONG_SIDE) if limits.upper and not limits.lower else found

    def _estimate(
        self, subject: Subject, spelling: str, found: Measurement, limits: LabLimits
    ) -> Measurement:
        """A figure that is "present below the limit" is an estimate, unless it is that limit."""
        known = self._limits(subject, limits.unit or spelling, limits.lower)
        is_a_limit = any(limit.value == found.value for limit in known)
        return found if is_a_limit else found._replace(qualifier="")

    def marks(self, flags: str) -> Marks:
        meant = (self.values.get(folded(flag), flag) for flag in flags.split(SEVERAL))
        return read_flags(SEVERAL.join(meant))

    def _check_same_unit(self, subject: Subject, beside: str, in_cell: str) -> None:
        """The unit in a cell such as `12 mg/L` has to agree with the one beside it."""
        if beside and self.scale(subject, beside).unit != self.scale(subject, in_cell).unit:
            raise InputError(f'the unit is given as both "{beside}" and "{in_cell}"')

    def measure(
        self,
        subject: Subject,
        spelling: str,
        entry: ParsedValue,
        flags: str = "",
        limits: LabLimits = NO_LIMITS,
    ) -> Measurement:
        """Put a cell together with its unit, its flags and its detection limit."""
        number, marks = entry.number, entry.marks
        if flags:
            marks |= self.marks(flags)
        if entry.unreadable:
            if subject.analyte not in ANALYTES:
                raise NotAResultError("not a number, and not an analyte of the catalogue")
            if subject.labs_name:  # As in a colour of `brown`, or a count of `TNTC`.
                name = ANALYTES[subject.analyte].name
                raise NotAResultError(f"{name} in words, which cannot be checked against a limit")
            raise InputError(f'"{entry.unreadable}" is not a number or a non-detect such as <5')
        if entry.unit:
            self._check_same_unit(subject, spelling, entry.unit)
            spelling = entry.unit
        is_missing = number is None or (marks.absent and number == 0)
        if is_missing and not marks.is_censored:
            raise NoValueError
        if number is None or _is_placeholder(number, marks, flags):
            found = self._past_limit(subject, spelling, entry, marks, limits)
        else:
            found = self.scale(subject, spelling).measurement(number, marks.sign, marks.estimated)
            if marks.unquantified and marks.estimated:
                found = self._estimate(subject, spelling, found, limits)
        return found.remarking(*marks.remarks) if marks.remarks else found

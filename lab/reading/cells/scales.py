"""A figure in the lab's unit becomes a measurement in the catalogue's."""

from decimal import Context, Decimal
from fractions import Fraction
from typing import NamedTuple

from lab.analytes import ANALYTES
from lab.common.problems import InputError
from lab.records import Qualifier
from lab.units import Unit

_LARGEST = 10**15
_MOLAR_MASS_DIGITS = Context(prec=7)


class Measurement(NamedTuple):
    """The fields of a result that come from its value."""

    analyte: str
    value: Decimal | None
    qualifier: Qualifier
    unit: str
    typed_unit: str
    estimated: bool
    remarks: str = ""

    def remarking(self, *more: str) -> "Measurement":
        """The same, with more remarks after those that it has."""
        return self._replace(remarks="; ".join(filter(None, (self.remarks, *more))))


class Scale(NamedTuple):
    """How a subject's values get from the lab's unit into the one that is kept."""

    analyte: str
    typed_unit: str
    unit: Unit | None = None
    """None outside the catalogue, where values stay as they are."""
    factor: Fraction | None = None
    """For a mass counted on another basis."""
    objection: str = ""
    """Why an analyte of the catalogue is kept under the lab's name all the same."""

    def measurement(self, number: Decimal | None, sign: Qualifier, estimated: bool) -> Measurement:
        kept_in = self.unit.dimension.value if self.unit else self.typed_unit
        value = None if number is None else self._converted(number)
        return Measurement(
            analyte=self.analyte,
            value=value,
            qualifier=sign,
            unit=kept_in,
            typed_unit=self.typed_unit,
            estimated=estimated,
        )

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
        analyte = ANALYTES[self.analyte]
        if not analyte.can_be(value):
            raise analyte.impossible(f"{analyte.name} of {number:f} {self.typed_unit}".strip())
        return value or abs(value)  # Never -0.

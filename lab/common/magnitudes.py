"""Any kind of number as an exact one, and the fraction that our quantities hold."""

import operator
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from numbers import Rational, Real
from typing import Any

from lab.common.numbers import as_decimal, plain
from lab.common.problems import InputError, wrong_type

_MOST_DIGITS = 100


def is_number(value: object) -> bool:
    """Whether it is one number, of Python's or numpy's. True and False are not numbers."""
    return isinstance(value, Real | Decimal) and not isinstance(value, bool)


def exact(number: object) -> Fraction:
    """The number that was meant. A float means its shortest decimal.

    >>> exact(0.1), exact(Decimal("2.50")), exact(3)
    (Fraction(1, 10), Fraction(5, 2), Fraction(3, 1))
    """
    if not is_number(number):
        raise wrong_type(number, "one number")
    if isinstance(number, Rational):
        return Fraction(int(number.numerator), int(number.denominator))
    shortest = Decimal(str(number))
    if not shortest.is_finite():
        raise InputError(f"{number} is not a finite number")
    if shortest and abs(shortest.adjusted()) > _MOST_DIGITS:
        raise InputError(f"{number} is too large or too small to be a measurement")
    return Fraction(shortest)


def _staying_exact(operation: Callable[[Any, Any], Any], *, reflected: bool = False) -> Any:
    """An operator for `Magnitude` that takes any kind of number, and gives a `Magnitude`."""

    def method(self: Fraction, other: Any) -> Any:
        if not is_number(other):
            return NotImplemented
        left, right = Fraction(self), exact(other)
        answer = operation(right, left) if reflected else operation(left, right)
        return Magnitude(answer) if isinstance(answer, Fraction) else answer

    return method


class Magnitude(Fraction):
    """A fraction that prints as a decimal, and stays exact when it meets a float or a decimal.

    pint needs it for exponents too: it cannot print m³ when the 3 is a plain `Fraction`.

    >>> print(Magnitude(1, 2) * 0.1, f"{Magnitude(2000, 3):,.1f}")
    0.05 666.7
    """

    __slots__ = ()

    __add__ = _staying_exact(operator.add)
    __sub__ = _staying_exact(operator.sub)
    __mul__ = _staying_exact(operator.mul)
    __truediv__ = _staying_exact(operator.truediv)
    __pow__ = _staying_exact(operator.pow)
    __radd__ = _staying_exact(operator.add, reflected=True)
    __rsub__ = _staying_exact(operator.sub, reflected=True)
    __rmul__ = _staying_exact(operator.mul, reflected=True)
    __rtruediv__ = _staying_exact(operator.truediv, reflected=True)

    def __neg__(self) -> "Magnitude":
        return Magnitude(-self.numerator, self.denominator)

    def __abs__(self) -> "Magnitude":
        return Magnitude(abs(self.numerator), self.denominator)

    def __str__(self) -> str:
        """Every digit of a decimal that ends, and nine places of one that does not."""
        ends = as_decimal(self) == self
        is_tiny = abs(self) < Fraction(1, 1000)
        return plain(self, 24 if ends or is_tiny else 9)

    def __format__(self, spec: str) -> str:
        return format(as_decimal(self), spec) if spec else str(self)

    def __reduce__(self) -> tuple[type["Magnitude"], tuple[int, int]]:
        return Magnitude, (self.numerator, self.denominator)

"""Making a flow-proportional composite by hand."""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction

from lab.common.magnitudes import exact
from lab.common.numbers import as_decimal, figure
from lab.common.problems import InputError, located, wrong_type
from lab.quantities import Amount, in_standard_unit, is_quantity, ours
from lab.units import Dimension

_MILLILITRES_IN_A_CUBIC_METRE = 1_000_000


def aliquots(flows: Iterable[Amount], bottle: Amount, *, step: Amount = 1) -> list[Decimal]:
    """How much to pour from each grab, so that each counts in proportion to its flow reading.

    The flows may be in any one unit. The aliquots are in the unit of `bottle`, usually mL, and
    are whole multiples of `step`, the finest mark on the measuring cylinder. They fill the bottle
    to its last whole step: the steps left after rounding down go to the largest remainders.

    Any of them may be pint quantities. If `bottle` or `step` is, the aliquots are in mL.

    >>> aliquots([10, 30, 20], 1000)
    [Decimal('167'), Decimal('500'), Decimal('333')]
    """
    with located("flows"):
        readings = _in_one_unit(flows)
    capacity, mark = _millilitres(bottle, "bottle"), _millilitres(step, "step")
    if any(reading < 0 for reading in readings) or not any(readings):
        raise InputError("flow readings must be zero or more, and at least one must be above zero")
    if not 0 < mark <= capacity:
        raise InputError("the bottle must hold at least one step, and a step must be above zero")
    steps, total = capacity // mark, sum(readings)
    shares = [steps * reading / total for reading in readings]
    poured = [int(share) for share in shares]
    by_remainder = sorted(range(len(readings)), key=lambda n: poured[n] - shares[n])
    for number in by_remainder[: steps - sum(poured)]:
        poured[number] += 1
    return [as_decimal(count * mark) for count in poured]


def _in_one_unit(flows: Iterable[Amount]) -> list[Fraction]:
    try:
        given = list(flows)
    except TypeError:
        raise wrong_type(flows, "a list of flow readings") from None
    if not any(map(is_quantity, given)):
        return [exact(flow) for flow in given]
    if not all(map(is_quantity, given)):
        raise InputError("give every reading a unit, or none")
    quantities = [ours(flow) for flow in given]
    for units in ("m³", "m³/s"):
        if all(flow.is_compatible_with(units) for flow in quantities):
            return [exact(flow.m_as(units)) for flow in quantities]
    raise InputError("should all be volumes, or all be rates such as L/s")


def _millilitres(amount: Amount, name: str) -> Fraction:
    with located(name):
        if is_quantity(amount):
            return in_standard_unit(amount, Dimension.VOLUME) * _MILLILITRES_IN_A_CUBIC_METRE
        return Fraction(figure(amount)) if isinstance(amount, str) else exact(amount)

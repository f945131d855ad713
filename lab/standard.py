"""Results built by hand become what the reader would have made: decimals in the standard units.

Every public function that takes results starts with `standard_results`, so no rule meets a unit.
"""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from typing import Any

from lab.analytes import ANALYTES, analyte_name
from lab.bases import basis_factor, split_basis
from lab.common.magnitudes import exact, is_number
from lab.common.numbers import as_decimal
from lab.common.problems import InputError, Problem, attempt, located, refuse, wrong_type
from lab.common.text import tidy
from lab.quantities import (
    AnyQuantity,
    any_unit,
    daily_volume,
    decimal_of,
    figure_and_unit,
    in_standard_unit,
    is_quantity,
    one_of,
    ours,
    quantity,
)
from lab.reading.parsing.figures import Notation
from lab.reading.parsing.values import parse_value
from lab.records import Qualifier, Result, Sample, StandardResults
from lab.units import Dimension, is_unit

_DEFAULT_UNIT = Result._field_defaults["unit"]
"""It also stands for no unit at all: beside a pH, a temperature, or a value that has its own."""
_STANDARD_UNITS = {key: analyte.dimension.value for key, analyte in ANALYTES.items()}
_RANGES = {key: tuple(map(Decimal, analyte.possible)) for key, analyte in ANALYTES.items()}
"""Speed: ready-made decimals halve the look over a plain list, saving 0.2 s in 200,000 results."""
_ANY_VALUE = (Decimal("-Infinity"), Decimal("Infinity"))
_QUALIFIERS = frozenset({"", "<", ">"})
_RESULTS = "lab.Result records, such as lab.read(file_or_frame).results"


def standard_results(results: Iterable[Result]) -> Sequence[Result]:
    """The results in the standard units. Those that are in them already are the same objects."""
    if isinstance(results, StandardResults):
        return results
    is_frame = hasattr(results, "columns")
    if is_frame or isinstance(results, str | Result) or not isinstance(results, Iterable):
        raise wrong_type(results, f"a list of {_RESULTS}")
    standard = list(results)
    problems: list[Problem] = []
    for position in _in_doubt(standard):
        if result := attempt(problems, standard_result, standard[position]):
            standard[position] = result
    refuse(problems)
    return standard


def _in_doubt(results: list[Result]) -> Iterator[int]:
    """The positions of the results that are not plainly standard."""
    plain_sample: object = object()
    for position, result in enumerate(results):
        if (
            type(result) is Result
            and (result.sample is plain_sample or _is_plain(result.sample))
            and _has_plain_value(result)
        ):
            plain_sample = result.sample
        else:
            yield position


def _has_plain_value(result: Result) -> bool:
    key, value = result.analyte, result.value
    if result.qualifier not in _QUALIFIERS or not _is_standard(key, result.unit):
        return False
    if not isinstance(value, Decimal):
        return value is None
    low, high = _RANGES.get(key, _ANY_VALUE)
    return value.is_finite() and low <= value <= high


def _is_standard(key: str, units: str) -> bool:
    """Whether a unit needs no converting. Outside the catalogue, none does."""
    return units == _DEFAULT_UNIT or units == _STANDARD_UNITS.get(key, units)


def _is_plain(sample: Sample) -> bool:
    if not isinstance(sample, Sample) or type(sample.date) is not date:
        return False
    flow = sample.flow
    return flow is None or (type(flow) is Decimal and flow.is_finite() and flow >= 0)


def _standard_sample(sample: Sample) -> Sample:
    """The sample with its flow in cubic metres, and a day as its date."""
    if _is_plain(sample):
        return sample
    if not isinstance(sample, Sample):
        raise wrong_type(sample, "a lab.Sample")
    day, flow = sample.date, sample.flow
    if not isinstance(day, date) or day != day:  # pandas' NaT is a date, and unequal to itself.
        raise wrong_type(day, "a date", f'sample "{sample.id}" at {sample.site}')
    if isinstance(day, datetime):
        day = day.date()
    if flow is not None:
        with located(f'the flow of sample "{sample.id}" at {sample.site}'):
            flow = as_decimal(daily_volume(flow))
            if flow < 0:
                raise InputError("is negative")
    return sample._replace(date=day, flow=flow)


def standard_result(result: Result) -> Result:
    """One result in its analyte's standard unit, with what was given kept in the typed fields."""
    if not isinstance(result, Result):
        raise wrong_type(result, _RESULTS)
    sample = _standard_sample(result.sample)
    if sample is not result.sample:
        result = result._replace(sample=sample)
    try:
        standard = _converted(result)
        if not _has_plain_value(standard):  # By now, only its size can be wrong.
            raise ANALYTES[result.analyte].impossible(standard.shown)
        return standard
    except InputError:
        with located(_place(result)):
            raise


def quantity_of(result: Result) -> "AnyQuantity | None":
    """What `Result.quantity` gives."""
    with located(_place(result)):
        number, _, units = _parts(result)
        if number is None:
            return None
        if result.analyte in ANALYTES:
            standard = _exactly(result.analyte, number, units)
            return quantity(standard, _STANDARD_UNITS[result.analyte])
        return _as_it_was_measured(number, units)


def _as_it_was_measured(number: Any, units: str) -> AnyQuantity:
    """Outside the catalogue, a unit such as `mS/cm` is left to pint, which has no `NTU`."""
    for dimension in (Dimension.CONCENTRATION, Dimension.TEMPERATURE):
        if is_unit(units, dimension):
            return quantity(any_unit(units, dimension).exactly(exact(number)), dimension)
    if (one := one_of(units)) is None:
        raise InputError(f'unit "{units}" is not one that pint knows')
    return quantity(exact(number), f"{one.units:D}")


def _place(result: Result) -> str:
    sample = result.sample
    what = f'{analyte_name(result.analyte)} in sample "{sample.id}" at {sample.site}'
    return f"{result.place}, {what}" if result.place else what


def _converted(result: Result) -> Result:
    number, qualifier, units = _parts(result)
    value = None if number is None else decimal_of(number)
    if not _is_standard(result.analyte, units):
        # A non-detect with no figure has its unit checked too.
        standard = _exactly(result.analyte, number or 0, units)
        value = None if number is None else as_decimal(standard)
        return result._replace(
            value=value,
            qualifier=qualifier,
            unit=_STANDARD_UNITS[result.analyte],
            typed_value=result.typed_value or _typed(number, qualifier),
            typed_unit=result.typed_unit or units,
        )
    if value is result.value and units is result.unit:
        return result
    return result._replace(value=value, qualifier=qualifier, unit=units)


def _typed(number: Any, qualifier: Qualifier) -> str:
    return "ND" if number is None else f"{qualifier}{decimal_of(number):f}"


def _exactly(key: str, number: Any, units: str) -> Fraction:
    """A number of some units, such as `µg/L` or `mg/L as NH4`, in the analyte's standard unit."""
    if _is_standard(key, units):
        return exact(number)
    is_bare = is_unit(units, ANALYTES[key].dimension)
    bare, basis = (units, "") if is_bare else split_basis(units, in_unit=True)
    standard = any_unit(bare, ANALYTES[key].dimension).exactly(exact(number))
    return standard * basis_factor(key, basis) if basis else standard


def _parts(result: Result) -> tuple[Any, Qualifier, str]:
    """A result's number, qualifier and unit, wherever each was given."""
    value: Any = result.value
    qualifier, units = result.qualifier, unit_text(result.unit)
    if qualifier not in _QUALIFIERS:
        raise InputError(f'the qualifier {qualifier!r} is not "<", ">" or ""')
    if value is None or is_number(value):
        return value, qualifier, units
    number: Decimal | None
    if is_quantity(value):
        number, own = _quantity_parts(result.analyte, value)
    elif isinstance(value, str):
        number, qualifier, own = _text_parts(value, qualifier)
    else:
        raise wrong_type(value, 'a number, a pint Quantity, or text such as "<5"')
    if own and units != _DEFAULT_UNIT and not _agree(result.analyte, own, units):
        raise InputError(f'the unit is given as both "{units}" and "{own}"')
    return number, qualifier, own or units


def _agree(key: str, one: str, other: str) -> bool:
    if key not in ANALYTES:
        return one == other
    return _exactly(key, 1, one) == _exactly(key, 1, other)


def unit_text(units: object) -> str:
    """A unit that is given as text or as a pint unit, as text."""
    if isinstance(units, str):
        return units
    if not hasattr(units, "dimensionality") or is_quantity(units):
        raise wrong_type(units, 'a unit, such as "mg/L"')
    one = ours(units)
    if one.magnitude != 1:
        raise InputError(f'unit "{units}" is not a standard one; give a Quantity as the value')
    return f"{one.units:~P}"


def _quantity_parts(key: str, value: Any) -> tuple[Decimal, str]:
    if key in ANALYTES:
        in_standard_unit(value, ANALYTES[key].dimension)  # Refuses what measures something else.
    figure, units = figure_and_unit(value)
    return Decimal(figure), units


def _text_parts(text: str, qualifier: Qualifier) -> tuple[Decimal | None, Qualifier, str]:
    """Read a value such as `800`, `<5`, `ND` or `500 µg/L`."""
    parsed = parse_value(tidy(text), Notation())
    is_non_detect = parsed.marks.is_censored and parsed.marks.sign != ">"
    if parsed.unreadable or (parsed.number is None and not is_non_detect):
        raise InputError(f'"{text}" is not a number or a non-detect such as <5')
    sign: Qualifier = "<" if is_non_detect else parsed.marks.sign
    if sign and qualifier and sign != qualifier:
        raise InputError(f'"{text}" contradicts the qualifier "{qualifier}"')
    return parsed.number, sign or qualifier, parsed.unit

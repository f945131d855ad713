"""One value typed in by hand, under the same rules as a value in a file."""

from lab.analytes import ANALYTES
from lab.common.problems import InputError, located, require
from lab.common.text import tidy
from lab.profiles import Profile
from lab.quantities import Amount, decimal_of, figure_and_unit, is_quantity
from lab.reading.cells.measurements import Measurer
from lab.reading.parsing.figures import Notation
from lab.reading.request import NotAResultError, NoValueError
from lab.records import Result, Sample
from lab.standard import unit_text
from lab.units import Dimension

_OFFERED = {
    Dimension.CONCENTRATION: ["mg/L", "µg/L", "g/L", "ng/L", "pg/L"],
    Dimension.TEMPERATURE: ["°C", "°F"],
    Dimension.PH: ["pH"],
    Dimension.CONDUCTIVITY: ["µS/cm", "mS/cm", "mS/m"],
    Dimension.COLOUR: ["TCU"],
    Dimension.TURBIDITY: ["NTU"],
    Dimension.SETTLED_VOLUME: ["mL/L"],
    Dimension.BACTERIA: ["count/100 mL", "count/mL"],
    Dimension.FIBRES: ["MFL"],
}


def entry_units(analyte_key: str) -> list[str]:
    """The units to offer for an analyte, its usual one first."""
    analyte = ANALYTES.get(analyte_key)
    return list(_OFFERED[analyte.dimension if analyte else Dimension.CONCENTRATION])


def _as_typed(value: Amount, unit: str) -> tuple[str, str]:
    """A value and its unit as a person would have typed them."""
    if isinstance(value, str):
        return tidy(value), unit
    if not is_quantity(value):
        return f"{decimal_of(value):f}", unit
    figure, own = figure_and_unit(value)
    # Beside a second unit it keeps its own, so that the two are checked against each other.
    return (f"{figure} {own}".strip(), unit) if unit else (figure, own)


def enter(sample: Sample, name_or_key: str, text: Amount, unit: str = "") -> Result | None:
    """The result that text such as `800`, `<5` or `ND` stands for. A blank is None.

    In place of the text it takes a number, or a pint quantity, which needs no `unit`.
    """
    require(name_or_key, str, "an analyte's name")
    name, unit = tidy(name_or_key), tidy(unit_text(unit))
    if not name:
        raise InputError("the analyte has no name")
    with located(name):
        text, unit = _as_typed(text, unit)
    measurer = Measurer(Profile(), Notation())
    try:
        subject = measurer.subject(name, fraction="", context="", basis="", in_unit=unit)
        if name in ANALYTES:  # A key was chosen, and is not to be taken for a lab's own name.
            subject = subject._replace(labs_name="")
        measurement = measurer.measure(subject, unit, measurer.entry(text))
    except NoValueError:
        return None
    except NotAResultError as reason:
        raise InputError(f'{name} of "{text}" cannot be entered: it is {reason}') from None
    fields = measurement._asdict()
    remarks = fields.pop("remarks")
    return Result(sample, typed_name=name, typed_value=text, **fields).with_remarks(remarks)

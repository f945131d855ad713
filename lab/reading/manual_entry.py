"""One value typed in by hand, under the same rules as a value in a file."""

from lab.analytes import ANALYTES
from lab.common.problems import InputError
from lab.common.text import tidy
from lab.profiles import Profile
from lab.reading.cells.measurements import Measurer
from lab.reading.parsing.figures import Notation
from lab.reading.request import NotAResultError, NoValueError
from lab.records import Result, Sample
from lab.units import Dimension

_OFFERED = {
    Dimension.CONCENTRATION: ["mg/L", "µg/L", "g/L"],
    Dimension.TEMPERATURE: ["°C", "°F"],
    Dimension.PH: ["pH"],
}


def entry_units(analyte_key: str) -> list[str]:
    """The units to offer for an analyte, its usual one first."""
    analyte = ANALYTES.get(analyte_key)
    return list(_OFFERED[analyte.dimension if analyte else Dimension.CONCENTRATION])


def enter(sample: Sample, name_or_key: str, text: str, unit: str) -> Result | None:
    """The result that text such as `800`, `<5` or `ND` stands for. A blank is None."""
    name, text, unit = tidy(name_or_key), tidy(text), tidy(unit)
    if not name:
        raise InputError("the analyte has no name")
    measurer = Measurer(Profile(), Notation())
    try:
        subject = measurer.subject(name, fraction="", context="", basis="", in_unit=unit)
        measurement = measurer.measure(
            subject, unit, measurer.entry(text), flags="", limit="", limit_unit=""
        )
    except NoValueError:
        return None
    except NotAResultError as reason:
        raise InputError(f'{name} of "{text}" cannot be entered: it is {reason}') from None
    return Result(sample, typed_name=name, typed_value=text, **measurement._asdict())

"""Results that were kept under a lab's name, before the catalogue had their analyte.

What was stored is never rewritten, so it is read again in the light of today's catalogue.
"""

from functools import lru_cache

from lab.analytes import ANALYTES
from lab.common.problems import InputError
from lab.names import NOT_MATCHED, key_named
from lab.profiles import Profile
from lab.reading.cells.measurements import Measurer
from lab.reading.cells.scales import Scale
from lab.reading.parsing.figures import Notation
from lab.reading.request import NotAResultError
from lab.records import Result


def recognised(result: Result) -> Result:
    """The result as the reader would give it today, if its name and its unit leave no doubt."""
    if result.analyte in ANALYTES or not (key := key_for(result.analyte)):
        return result
    spelling = result.unit
    if result.value is None and not spelling:  # With no figure, any unit will do.
        spelling = ANALYTES[key].dimension.value
    try:
        today = _scale(result.analyte, spelling).measurement(result.value, "", estimated=False)
    except InputError:  # A value that the analyte cannot have.
        return result
    return result._replace(analyte=today.analyte, value=today.value, unit=today.unit)


def analyte_now(stored: str, spelling: str) -> str:
    """What a result with this `analyte` and unit goes by today."""
    return stored if unit_objection(stored, spelling) else key_for(stored) or stored


@lru_cache(maxsize=20_000)  # Speed: saves 0.5 µs for each result under a lab's name.
def key_for(stored: str) -> str:
    """The catalogue's key for the `analyte` of a result, whatever its unit, or nothing.

    >>> key_for("zinc"), key_for("Chrysene"), key_for("Chrysene (leachate)")
    ('zinc', 'chrysene', '')
    """
    return stored if stored in ANALYTES else key_named(stored.removesuffix(NOT_MATCHED))


def unit_objection(name: str, spelling: str) -> str:
    """Why a result in this unit stays under a name that the catalogue has. Empty if it need not.

    >>> unit_objection("Turbidity", "JTU")
    'unit "JTU" is not a turbidity (expected NTU or FNU)'
    """
    return _scale(name, spelling).objection if name not in ANALYTES and key_for(name) else ""


@lru_cache(maxsize=20_000)  # Speed: saves 58 µs for each result that is recognised.
def _scale(name: str, spelling: str) -> Scale:
    measurer = Measurer(Profile(), Notation())
    typed = name.removesuffix(NOT_MATCHED)
    try:
        subject = measurer.subject(typed, fraction="", context="", basis="", in_unit=spelling)
        return measurer.scale(subject._replace(labs_name=name), spelling)
    except (InputError, NotAResultError) as error:
        return Scale(name, spelling, objection=str(error))

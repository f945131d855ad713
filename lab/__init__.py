"""What was measured: analytes, units, samples, and the files that labs send.

    reading = lab.read("march.xlsx", options=lab.ReadOptions(site="MH-1"))
    flags = lab.quality_flags(reading.results, today=date.today())

Bad input raises `InputError`, which lists every problem with its place.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from lab.analytes import ANALYTES, Analyte, analyte_name
from lab.common.problems import InputError, Problem
from lab.composites import aliquots
from lab.flags import Flag
from lab.profiles import COLUMN_ROLES, Profile, load_profile, parse_profile, profile_text
from lab.quality import quality_flags
from lab.quantities import volume
from lab.reading.manual_entry import enter, entry_units
from lab.reading.outcome import Reading, Skipped, UnknownName
from lab.reading.request import ReadOptions, Upload
from lab.records import Kind, Result, Sample, Source

if TYPE_CHECKING:
    from lab.frames import to_frame
    from lab.reading.plain_lists import read_table
    from lab.reading.reader import preview, read
    from lab.registry import ureg
else:
    _LAZY = {
        "preview": "lab.reading.reader",
        "read": "lab.reading.reader",
        "read_table": "lab.reading.plain_lists",
        "to_frame": "lab.frames",
        "ureg": "lab.registry",
    }

    def __getattr__(name: str) -> object:
        """Import what brings pandas or pint with it only when it is first used."""
        if name not in _LAZY:
            raise AttributeError(f"module 'lab' has no attribute {name!r}")
        return getattr(import_module(_LAZY[name]), name)


__all__ = [
    "ANALYTES",
    "COLUMN_ROLES",
    "Analyte",
    "Flag",
    "InputError",
    "Kind",
    "Problem",
    "Profile",
    "ReadOptions",
    "Reading",
    "Result",
    "Sample",
    "Skipped",
    "Source",
    "UnknownName",
    "Upload",
    "aliquots",
    "analyte_name",
    "enter",
    "entry_units",
    "load_profile",
    "parse_profile",
    "preview",
    "profile_text",
    "quality_flags",
    "read",
    "read_table",
    "to_frame",
    "ureg",
    "volume",
]

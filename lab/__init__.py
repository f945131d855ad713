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
from lab.profiles import COLUMN_ROLES, Profile, load_profile, parse_profile, profile_text
from lab.quality import Flag, quality_flags
from lab.reading.manual_entry import enter, entry_units
from lab.reading.outcome import Reading, Skipped, UnknownName
from lab.reading.request import ReadOptions, Upload
from lab.records import Kind, Result, Sample, Source
from lab.units import volume

if TYPE_CHECKING:
    from lab.reading.plain_lists import read_table
    from lab.reading.reader import preview, read
else:

    def __getattr__(name: str) -> object:
        """Import the readers when they are first used, since they bring pandas with them."""
        modules = {"read": "reader", "preview": "reader", "read_table": "plain_lists"}
        if name not in modules:
            raise AttributeError(f"module 'lab' has no attribute {name!r}")
        return getattr(import_module(f"lab.reading.{modules[name]}"), name)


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
    "volume",
]

"""What was measured: analytes, units, samples, and the files that labs send."""

from lab.analytes import ANALYTES, Analyte, analyte_name
from lab.problems import InputError, Problem
from lab.records import Kind, Result, Sample, Source
from lab.units import volume

__all__ = [
    "ANALYTES",
    "Analyte",
    "InputError",
    "Kind",
    "Problem",
    "Result",
    "Sample",
    "Source",
    "analyte_name",
    "volume",
]

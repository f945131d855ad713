"""Lines that are in no table, and yet hold a result or look as if they do."""

from itertools import pairwise

from lab.reading.certificates.entries import Entry
from lab.reading.certificates.wording import is_figure, value_and_flags
from lab.reading.files.pdf_lines import PdfLine
from lab.reading.layouts.headings import Headings
from lab.reading.parsing.values import is_any_unit
from lab.units import Dimension, is_unit


def _texts(line: PdfLine) -> list[str]:
    parts = (part for phrase in line.phrases for part in phrase.text.split(": "))
    return [part.strip(" :") for part in parts]


def looks_like_a_result(line: PdfLine, headings: Headings) -> bool:
    """A known analyte beside a figure, or any name beside a figure and a concentration's unit."""
    texts = _texts(line)
    if not any(map(is_figure, texts[1:])):
        return False
    if keys := {headings.analyte(text) for text in texts if len(text) > 1} - {""}:
        return keys != {"temperature"}  # That of the cooler.
    return any("/" in text and is_unit(text, Dimension.CONCENTRATION) for text in texts)


def plain_results(line: PdfLine, headings: Headings) -> list[Entry]:
    """A line that needs no headings, as `BOD 812 mg/L  COD 1950 mg/L` does not: all, or none."""
    texts = _texts(line)
    starts = [n for n in range(2, len(texts) - 1) if _starts_another(texts[n:], headings)]
    parts = [texts[start:stop] for start, stop in pairwise([0, *starts, len(texts)])]
    entries = [entry for part in parts if (entry := _plain_result(part, headings))]
    return entries if len(entries) == len(parts) else []


def _starts_another(texts: list[str], headings: Headings) -> bool:
    """A letter or two, such as `B`, may be a flag and not boron."""
    name, figure = texts[:2]
    return (len(name) > 2 or name == "pH") and bool(headings.analyte(name)) and is_figure(figure)


def _plain_result(texts: list[str], headings: Headings) -> Entry | None:
    """A known analyte and one figure."""
    name, *rest = texts
    key = headings.analyte(name)
    if not (key and rest and is_figure(rest[0])) or any(map(is_figure, rest[1:])):
        return None
    value, flags = value_and_flags(rest[0])
    beside = next(filter(is_any_unit, rest[1:2]), "")
    has_unit = beside or key == "ph" or is_any_unit(value.rpartition(" ")[2])
    may_be_flags = any(len(text) < 4 for text in rest[2 if beside else 1 :])
    if not has_unit or may_be_flags:
        return None
    return {"analyte": name, "value": value, "flag": flags, "unit": beside}

"""What was measured, going by its name and by the fraction, basis and headings around it."""

from collections.abc import Mapping
from typing import NamedTuple

from lab.analytes import ANALYTES
from lab.bases import split_basis
from lab.common.advice import IN_A_PROFILE
from lab.common.problems import InputError
from lab.common.text import folded, words
from lab.heading_units import split_unit
from lab.names import NOT_MATCHED, ParsedName, fraction_key, identify, is_either_phosphorus
from lab.profiles import IGNORE
from lab.reading.parsing.values import SEVERAL
from lab.reading.request import NotAResultError
from lab.units import Dimension, is_unit
from lab.vocabulary import data, mentions, phrases, says


class Subject(NamedTuple):
    """What was measured."""

    analyte: str
    """A key of the catalogue, or the lab's name."""
    name: ParsedName
    basis: str = ""
    section_unit: str = ""
    """From a heading over several analytes, such as "Metals (µg/L)"."""
    labs_name: str = ""
    """What to keep a result under if its unit is of no use. Without it, the result is refused."""


def _stated_basis(cell: str) -> str:
    """What a basis column says that the mass is counted as. Words not known are kept, to refuse.

    >>> _stated_basis("as NH4"), _stated_basis("Wet"), _stated_basis("Zork")
    ('NH4', '', 'Zork')
    """
    if says(cell, "other_basis") or says(cell, "filtered_basis"):
        return ""
    return split_basis(f"as {words(cell).removeprefix('as ')}")[1] or cell


def _stated_fraction(fraction: str) -> str:
    """What a fraction column says: "dissolved", nothing for the whole sample, or its own words.

    >>> _stated_fraction("D"), _stated_fraction("T"), _stated_fraction("Bed sediment")
    ('dissolved', '', 'Bed sediment')
    """
    if mentions(fraction, "dissolved") or says(fraction, "filtered_sample"):
        return "dissolved"
    whole = not words(fraction) or mentions(fraction, "total") or says(fraction, "whole_sample")
    return "" if whole else fraction


def _implied_fraction(key: str, heading: str) -> str:
    """What a heading such as "Dissolved metals" says about an analyte under it.

    >>> _implied_fraction("zinc", "Dissolved metals"), _implied_fraction("tp", "Dissolved metals")
    ('dissolved', '')
    >>> _implied_fraction("zinc", "TCLP"), _implied_fraction("bod", "CBOD5")
    ('leachate', 'carbonaceous')
    """
    if mentions(heading, "leachate"):
        return "leachate"
    if key == "bod" and mentions(heading, "carbonaceous") and not mentions(heading, "bod_too"):
        return "carbonaceous"
    heading = phrases("dissolved_by_nature").sub("", words(heading))
    is_metal = "metal" in data("analytes")[key]
    if f"{key}_dissolved" not in ANALYTES or not mentions(heading, "dissolved"):
        return ""
    if mentions(heading, "total_and_dissolved"):
        return "total or dissolved" if is_metal else ""
    return "dissolved" if is_metal or not mentions(heading, "metals") else ""


def _heading_unit(context: str) -> str:
    """The unit of concentration that the nearest heading ends with.

    >>> _heading_unit("Results (mg/L) / Metals (ug/L)")
    'ug/L'
    """
    for heading in reversed(context.split(SEVERAL)[0].split(" / ")):
        spelling = split_unit(heading)[1]
        if is_unit(spelling, Dimension.CONCENTRATION) and heading.rstrip(".)]").endswith(spelling):
            return spelling
    return ""


def _key_for(key: str, fraction: str) -> str:
    """The catalogue's key for a fraction of an analyte, or nothing when it has none.

    >>> _key_for("zinc", "dissolved"), _key_for("tss", "Suspended"), _key_for("zinc", "leachate")
    ('zinc_dissolved', 'tss', '')
    """
    if not fraction or (key == "tss" and says(fraction, "suspended")):
        return key
    return fraction_key(key, fraction) if fraction == "dissolved" else ""


def _fraction(name: ParsedName, whole: str, cell: str, context: str) -> str:
    """The fraction that the name gives, or else its own column, or else the headings around it."""
    if name.fraction == "dissolved":
        return "dissolved"
    if whole in data("analytes") and not (cell or name.fraction):
        return _implied_fraction(whole, context)
    return _stated_fraction(cell)


def _with_fraction(name: ParsedName, fraction: str) -> str:
    """The lab's name, with the fraction unless it has that already.

    >>> _with_fraction(identify("Zinc"), "Leachate")
    'Zinc (leachate)'
    """
    if name.fraction == fraction or f" {words(fraction)} " in f" {words(name.text)} ":
        return name.text
    return f"{name.text} ({fraction.lower()})"


def _unmatched(label: str) -> str:
    """A name outside the catalogue must not pass for one of its keys."""
    return label + NOT_MATCHED if label in ANALYTES else label


def _by_method(key: str, context: str) -> str:
    """The key, unless its method or a heading says that only a part of it was measured.

    >>> _by_method("oil_grease", "EPA 1664B SGT-HEM"), _by_method("oil_grease", "HEM and SGT-HEM")
    ('oil_grease_mineral', 'oil_grease')
    """
    if key != "oil_grease" or mentions(context, "with_and_without_silica_gel"):
        return key
    return "oil_grease_mineral" if mentions(context, "silica_gel") else key


def _phosphorus_tested(context: str) -> str:
    """The key that a method or a heading names, or nothing if it names both or neither.

    >>> _phosphorus_tested("SM4500-PE - Total Phos"), _phosphorus_tested("SM4500-PE")
    ('tp', '')
    """
    is_total = mentions(context, "total_phosphorus")
    if is_either_phosphorus(context) or is_total == mentions(context, "ortho"):
        return ""
    return "tp" if is_total else "orthophosphate"


def _key_and_label(
    chosen: Mapping[str, str], typed: str, name: ParsedName, fraction_cell: str, context: str
) -> tuple[str, str]:
    """The profile's key or the catalogue's, if there is one, and the name with its fraction."""
    own = chosen.get(folded(typed)) or chosen.get(folded(name.text))
    if name.disagreement and not own:
        raise InputError(f"{name.disagreement}; correct it, or map the name " + IN_A_PROFILE)
    whole = own or _by_method(name.key, context)
    if not whole and is_either_phosphorus(name.text):
        whole = _phosphorus_tested(context)
    fraction = _fraction(name, whole, fraction_cell, context)
    label = _with_fraction(name, fraction)
    key = _key_for(whole, fraction) if whole in data("analytes") else whole
    if label == name.text:
        return own or key, label
    return chosen.get(folded(label), key), label


def subject_of(
    chosen: Mapping[str, str],
    typed: str,
    fraction: str,
    context: str,
    basis: str,
    in_unit: str,
    cas: str,
) -> Subject:
    """Identify an analyte by its name and by what the columns and headings around it add.

    `chosen` holds the profile's keys, by folded name.
    """
    if says(basis, "filtered_basis") and not fraction:
        fraction = "dissolved"
    basis = _stated_basis(basis)
    name = identify(typed, bool(basis or split_basis(in_unit, in_unit=True)[1]), cas)
    key, label = _key_and_label(chosen, typed, name, fraction, context)
    if key == IGNORE:
        raise NotAResultError("left out by the profile")
    if not key and mentions(typed, "periodic"):  # Such as `BOD monthly average`.
        raise NotAResultError("a statistic, not a sample's result")
    is_mapped = folded(typed) in chosen or folded(name.text) in chosen
    may_be_kept = key in ANALYTES and not (ANALYTES[key].strict or is_mapped)
    return Subject(
        analyte=key or _unmatched(label),
        name=name,
        basis=name.basis or basis,
        section_unit=_heading_unit(context),
        labs_name=_unmatched(label) if may_be_kept else "",
    )

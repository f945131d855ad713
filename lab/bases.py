"""What a mass is counted as: ammonia as N or as NH4, phosphorus as P or as PO4."""

import re
from fractions import Fraction
from functools import cache

from lab.analytes import ANALYTES
from lab.common.problems import InputError
from lab.common.text import folded, words
from lab.vocabulary import data

_BASES = data("units")["basis"]


def spellings_of(basis: str) -> list[str]:
    """The ways in which a basis is written, as folded words."""
    return [words(name) for name in (basis, *_BASES.get(basis, {}).get("names", ())) if name]


@cache
def _by_spelling() -> dict[str, str]:
    symbols = [told["metal"] for told in data("analytes").values() if "metal" in told]
    return {spelling: basis for basis in (*symbols, *_BASES) for spelling in spellings_of(basis)}


@cache
def _pattern(in_unit: bool) -> re.Pattern[str]:
    longest_first = sorted(_by_spelling(), key=len, reverse=True)
    basis = "(" + "|".join(name.replace(" ", "[ -]") for name in longest_first) + r")(?![^\W_])"
    stated = rf"(?<![^\W_])(?:as[\s_.]*|(?:exprimee?s? )?en ){basis}"
    if not in_unit:
        return re.compile(stated)
    # A unit needs no "as": mg/L CaCO3, mg N/L, mgP/L, mg(P)/L.
    return re.compile(
        rf"{stated}|(?<=[/\s]l)[\s_(-]+(?!as[\s_]){basis}|(?<=g)[\s-]?\(?{basis}\)?(?=\s?/)"
    )


def split_basis(text: str, *, in_unit: bool = False) -> tuple[str, str]:
    """A name or a unit without the basis that it states, and that basis.

    >>> split_basis("Ammonia (as N)"), split_basis("Nitrates exprimés en N")
    (('ammonia', 'N'), ('nitrates', 'N'))
    >>> [split_basis(unit, in_unit=True)[1] for unit in ("mg/L CaCO3", "mg N/L", "mgP/L")]
    ['CaCO3', 'N', 'P']
    """
    plain = folded(text)
    found = _pattern(in_unit).search(plain)
    if not found:
        return text, ""
    rest = f"{plain[: found.start()]} {plain[found.end() :]}"
    return rest.strip(" ()[]*-+"), _by_spelling()[words(found[found.lastindex or 0])]


def basis_factor(key: str, stated: str) -> Fraction:
    """What turns a mass counted as `stated` into the mass that the catalogue counts."""
    analyte = ANALYTES[key]
    own = analyte.basis or data("analytes")[key.removesuffix("_dissolved")].get("metal", "")
    if stated == own:
        return Fraction(1)
    if own in _BASES and stated in _BASES and _BASES[own]["element"] == _BASES[stated]["element"]:
        return Fraction(_BASES[own]["grams"]) / Fraction(_BASES[stated]["grams"])
    expected = f" (expected as {own})" if own else ""
    raise InputError(f"{analyte.name} counted as {stated} cannot be converted{expected}")

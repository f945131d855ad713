"""Which analyte a lab's name means, and what else the name says: a unit, a basis, a kind."""

import re
from functools import lru_cache
from typing import NamedTuple

from lab.analytes import ANALYTES
from lab.bases import split_basis
from lab.cas import key_with_cas, split_cas
from lab.common.text import words
from lab.heading_units import LONGEST_NAME, heading_parts
from lab.multipliers import prefixed, split_multiplier
from lab.records import Kind
from lab.spellings import bag, entries, match, words_of
from lab.typos import corrections
from lab.vocabulary import data, mentions

NOT_MATCHED = " (not matched)"
"""Added to a lab's name that is outside the catalogue, and would pass for one of its keys."""

_ISOMER = re.compile(r"\d[\d,]*|cis|trans|alpha|beta|gamma|delta|ortho|meta|para|[a-z]")
"""A word that tells one isomer from another: the `1,2`, the `cis`, the `p` of `p-xylene`."""
_PLANT_TAG = re.compile(r"(?i)(?<=\s)\([1-4]\)$|\S*\\\S*|\b[a-z]{4,}-(?=(?:eff|inf)(?:luent)?\s)")
r"""What a plant's own system adds to a name: a footnote, a path, or the name of a works.

>>> [_PLANT_TAG.findall(name) for name in ("BOD (1)", r"WWTP\Lab BOD", "North-Eff BOD")]
[['(1)'], ['WWTP\\Lab'], ['North-']]
"""
_HUMP = re.compile(r"(?<=[a-z]{2})(?=[A-Z])")
"""Where words are run together, as between those of `TotalZinc`."""


class ParsedName(NamedTuple):
    """What a name or a column heading says."""

    text: str
    """The name without its unit."""
    key: str = ""
    """The catalogue's key for the whole analyte, or nothing when the catalogue has none."""
    fraction: str = ""
    """Either "total" or "dissolved", when the name says so."""
    basis: str = ""
    unit: str = ""
    kind: Kind | None = None
    stream: str = ""
    """Either "influent" or "effluent", when the name says so."""
    disagreement: str = ""
    """Why there is no key, when the name is one chemical's and its CAS number another's."""
    multiplier: str = ""
    """That of the `unit`, which holds for a unit beside the name too."""


def kind_in(text: str) -> Kind | None:
    """The kind of sample that a text mentions. None when it mentions both or neither.

    >>> print(kind_in("24 hr"), kind_in("Composite of grabs"), kind_in("Grab or composite"))
    composite composite None
    """
    if mentions(text, "composite_of_grabs"):
        return Kind.COMPOSITE
    kinds = [kind for kind in (Kind.COMPOSITE, Kind.GRAB) if mentions(text, kind)]
    return kinds[0] if len(kinds) == 1 else None


def says_kind(name: str) -> bool:
    """Whether a sample's name, such as "Effluent grab", tells its kind. A firm's name does not.

    >>> says_kind("Effluent grab"), says_kind("Composite Panels Ltd")
    (True, False)
    """
    return mentions(name, "kind_in_name") and kind_in(name) is not None


def stream_in(text: str) -> str:
    """Whether a text mentions "influent" or "effluent", in any spelling.

    >>> stream_in("Raw sewage"), stream_in("Final Eff")
    ('influent', 'effluent')
    """
    return next((stream for stream in ("influent", "effluent") if mentions(text, stream)), "")


def is_either_phosphorus(name: str) -> bool:
    """Whether a name leaves it to the test to say which was measured.

    >>> is_either_phosphorus("Phosphorus, Total & Ortho"), is_either_phosphorus("Total ortho-P")
    (True, False)
    """
    spelled_out = name.replace("&", " and ").replace("/", " or ")
    return mentions(spelled_out, "total_and_ortho") and "phos" in name.lower()


def may_carry(key: str, cas: str) -> bool:
    """Whether a lab could rightly put this CAS number beside this analyte.

    A fraction takes its total's, and some sums borrow a member's. What is counted as an element,
    or is a mixture, has more numbers than the catalogue lists.
    """
    analyte, told = ANALYTES[key], data("analytes")[key]
    if owner := key_with_cas(cas):
        return owner in (key, analyte.part_of, *told.get("borrows_cas", ()))
    return bool(not analyte.cas or analyte.members or analyte.basis or "metal" in told)


def _by_cas_alone(name: str, cas: str) -> tuple[str, str]:
    """The key and fraction of a name that is not in the catalogue, if its CAS number settles it.

    It does not for a name that adds to the analyte's own, or that names another isomer.

    >>> _by_cas_alone("Zink, dissolved", "7440-66-6"), _by_cas_alone("Ferrous iron", "7439-89-6")
    (('zinc', 'dissolved'), ('', ''))
    """
    if not (key := key_with_cas(cas)):
        return "", ""
    entry, said = entries()[key], bag(name)
    isomer, own_isomer = (set(filter(_ISOMER.fullmatch, each)) for each in (said, entry.words))
    is_another_isomer = bool(own_isomer) and not isomer <= own_isomer
    says_more = entry.unexplained(said, has_basis=True) is not None or mentions(name, "leachate")
    if says_more or is_another_isomer or split_multiplier(name)[1]:
        return "", ""
    if words_of("dissolved", said):
        return key, "dissolved"
    return key, "total" if words_of("total", said) else ""


@lru_cache(maxsize=20_000)  # Speed: two labs' cross-tabs are read in 1.5 s instead of 2.2 s.
def identify(typed: str, has_basis: bool = False, cas: str = "") -> ParsedName:
    """Read a name. `has_basis` says that its unit tells what the mass is counted as.

    `cas` is the cell beside it in a column of CAS numbers, where labs also put codes of their own.

    >>> identify("TotalZinc").key, identify("Ammonia as NH4").basis
    ('zinc', 'NH4')
    """
    if len(typed) > LONGEST_NAME:
        return ParsedName(typed)
    text, unit, multiplier = heading_parts(typed)
    unit = prefixed(multiplier, unit)
    bare, in_name = split_cas(text)
    bare, basis = split_basis(_PLANT_TAG.sub(" ", bare))
    has_basis = has_basis or bool(basis or split_basis(unit, in_unit=True)[1])
    key, fraction = match(bare, has_basis)
    if not key:
        key, fraction = match(_HUMP.sub(" ", bare), has_basis)
    if key == "orthophosphate" and is_either_phosphorus(bare):
        return ParsedName(text, basis=basis, unit=unit, multiplier=multiplier)
    for number in filter(None, (in_name, split_cas(cas)[1])):
        if not key:
            key, fraction = _by_cas_alone(bare, number)
        elif not may_carry(key, number):
            return ParsedName(text, unit=unit, disagreement=_disagreement(key, number))
    return ParsedName(
        text=text,
        key=key,
        fraction=fraction,
        basis=basis if has_basis else _basis_named(key, bare),
        unit=unit,
        kind=kind_in(text),
        stream=stream_in(text),
        multiplier=multiplier,
    )


def _basis_named(key: str, name: str) -> str:
    """A basis that needs no "as".

    >>> _basis_named("sulphide", "Sulphide (H2S)"), _basis_named("ammonia", "Ammonia (NH3)")
    ('H2S', '')
    >>> _basis_named("tp", "Total phosphorus (PO4)"), _basis_named("tp", "Total phosphorus (PO4-P)")
    ('PO4', 'P')
    """
    basis: str = data("analytes").get(key, {}).get("basis_if_named", "")
    if not basis or basis.lower() not in bag(name):
        return ""
    own, said = ANALYTES[key].basis, f" {words(name)} ".upper()
    return own if f" {basis} {own} " in said or f" {own} {basis} " in said else basis


def _disagreement(key: str, cas: str) -> str:
    owner = key_with_cas(cas)
    whose = f"that of {ANALYTES[owner].name}" if owner else f"not its own, {ANALYTES[key].cas}"
    return f"the name says {ANALYTES[key].name}, but the CAS number {cas} is {whose}"


def key_named(name: str) -> str:
    """The key for a name that has nothing around it, with its fraction. Nothing if there is none.

    >>> key_named("Zinc, dissolved"), key_named("FOG"), key_named("Dissolved benzene")
    ('zinc_dissolved', 'oil_grease', '')
    """
    parsed = identify(name)
    return fraction_key(parsed.key, parsed.fraction) if parsed.key else ""


def fraction_key(key: str, fraction: str) -> str:
    """The key for the total or the dissolved fraction of an analyte, if the catalogue has one."""
    if fraction != "dissolved" or data("analytes")[key].get("filtered") == "same":
        return key
    return f"{key}_dissolved" if f"{key}_dissolved" in ANALYTES else ""


def suggestions(name: str) -> tuple[str, ...]:
    """Keys of the catalogue that a name may mean, for a person to choose from.

    >>> suggestions("Zink"), suggestions("Ammonium"), suggestions("Chlorite")
    (('zinc',), ('ammonia',), ())
    """
    parsed = identify(name)
    if parsed.key or len(name) > LONGEST_NAME:
        return tuple(filter(None, [key_named(name)]))
    said = bag(split_basis(parsed.text)[0])
    found = (match(" ".join(each), has_basis=True) for each in corrections(said))
    keys = {fraction_key(key, fraction) for key, fraction in found if key} - {""}
    return tuple(keys) if len(keys) == 1 else ()  # A slip between two chemicals says neither.


def not_in_catalogue(key: str) -> str:
    """What to say of a key that a file has and the catalogue lacks."""
    hint = "; `overstrength analytes WORD` looks one up"
    if close := suggestions(key):
        hint = f" (did you mean {close[0]}?)"
    return f'"{key}" is not in the analyte catalogue{hint}'

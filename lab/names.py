"""Which analyte a lab's name means.

A name matches only when every word of it is accounted for. That keeps look-alikes apart:
"BOD, soluble" has a word that BOD cannot explain, so it is never BOD.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache, lru_cache
from itertools import chain
from typing import NamedTuple

from lab.analytes import ANALYTES
from lab.bases import spellings_of, split_basis
from lab.common.text import folded, narrowed, words
from lab.records import Kind
from lab.units import Dimension, is_unit, other_unit
from lab.vocabulary import data, mentions, phrases

WordSet = frozenset[str]

_LONGEST_NAME = 200
_WORD = re.compile(r"\d+(?:,\d+)+|[^\W_]+")
"""A word. The `1,2` of `1,2-dichloroethane` is one."""
_INITIALS = re.compile(r"\b(?:[a-z]\.){2,}(?:[a-z]\b)?")
"""Such as `b.o.d.`, whose points are dropped."""
_PLANT_TAG = re.compile(r"(?i)(?<=\s)\([1-4]\)$|\S*\\\S*|\b[a-z]{4,}-(?=(?:eff|inf)(?:luent)?\s)")
r"""What a plant's own system adds to a name: a footnote, a path, or the name of a works.

>>> [_PLANT_TAG.findall(name) for name in ("BOD (1)", r"WWTP\Lab BOD", "North-Eff BOD")]
[['(1)'], ['WWTP\\Lab'], ['North-']]
"""
_HUMP = re.compile(r"(?<=[a-z]{2})(?=[A-Z])")
"""Where words are run together, as between those of `TotalZinc`."""
_PIECE = re.compile(r"[^\s_.,;:()\[\]{}]+")
"""A stretch of a heading that a unit may start or end with.

>>> _PIECE.findall("Zinc_total (ug/L)")
['Zinc', 'total', 'ug/L']
"""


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


@dataclass(frozen=True)
class _CatalogueEntry:
    key: str
    spellings: tuple[WordSet, ...]
    if_basis: tuple[WordSet, ...]
    basis: WordSet
    also: WordSet

    def unexplained(self, name: WordSet, has_basis: bool) -> WordSet | None:
        """The words left over once this analyte's are taken, or None when it is not named."""
        allowed = self.spellings
        if has_basis or name & self.basis:
            allowed += self.if_basis
        named = [spelling for spelling in allowed if spelling <= name]
        return name.difference(*named, self.basis, self.also) if named else None


def _bag(text: str) -> WordSet:
    """The words that say what was measured, in no order.

    >>> sorted(_bag("Effluent B.O.D. (calculated)")), sorted(_bag("1,2-Dichloroethane"))
    (['bod'], ['1,2', 'dichloroethane'])
    """
    text = _INITIALS.sub(lambda found: found[0].replace(".", "") + " ", folded(text))
    text = " ".join(_WORD.findall(text))
    for topic in ("idle", "influent", "effluent", "composite", "grab"):
        text = phrases(topic).sub(" ", text)
    return frozenset(text.split())


@cache
def _entries() -> dict[str, list[_CatalogueEntry]]:
    """The catalogue, under each word that is part of a spelling."""
    index = defaultdict(list)
    for key, told in data("analytes").items():
        names = [key, told["name"], told.get("metal", key), *told.get("names", ())]
        basis = [name for name in spellings_of(told.get("basis", "")) if " " not in name]
        entry = _CatalogueEntry(
            key,
            spellings=tuple(map(_bag, names)),
            if_basis=tuple(map(_bag, told.get("if_basis", ()))),
            basis=frozenset(basis),
            also=_bag(" ".join(told.get("also", ()))),
        )
        for word in frozenset().union(*entry.spellings, *entry.if_basis):
            index[word].append(entry)
    return dict(index)


@cache
def _codes() -> dict[str, tuple[str, str]]:
    codes: dict[str, tuple[str, str]] = {}
    for key, told in data("analytes").items():
        codes |= {words(code): (key, "") for code in told.get("codes", ())}
        if "metal" in told:
            codes[words(f"{told['metal']} D")] = (key, "dissolved")
    return codes


def _words_of(topic: str, name: WordSet) -> WordSet:
    return frozenset(filter(phrases(topic).fullmatch, name))


def _match(text: str, has_basis: bool) -> tuple[str, str]:
    """The key and the fraction that a name stands for, or two empty strings.

    The analyte that leaves the fewest words over wins, and only a fraction may be left over.

    >>> _match("Zinc, dissolved", False), _match("Zn-D", False), _match("Air temperature", False)
    (('zinc', 'dissolved'), ('zinc', 'dissolved'), ('', ''))
    """
    if words(text) in _codes():
        return _codes()[words(text)]
    name = _bag(text)
    total, dissolved = _words_of("total", name), _words_of("dissolved", name)
    candidates = {entry for word in name for entry in _entries().get(word, ())}
    fits = defaultdict(list)
    for entry in candidates:
        rest = entry.unexplained(name, has_basis)
        if rest is None or not rest <= total | dissolved:
            continue
        fraction = "total" if total else ""
        if rest & dissolved:
            fraction = "dissolved"
        fits[len(rest)].append((entry.key, fraction))
    best = fits[min(fits, default=0)]
    return best[0] if len(best) == 1 else ("", "")


def _unit_spans(text: str) -> Iterator[tuple[int, int]]:
    """Every run of up to four pieces of the text, the longest and the last first."""
    pieces = list(_PIECE.finditer(text))
    for length in (4, 3, 2, 1):
        for first in reversed(range(len(pieces) - length + 1)):
            yield pieces[first].start(), pieces[first + length - 1].end()


def split_unit(heading: str) -> tuple[str, str]:
    """A heading and the unit inside it: `Zinc (ug/L)` is `Zinc` and `ug/L`.

    >>> split_unit("Zinc (ug/L), total"), split_unit("Temp deg C"), split_unit("Vitamin C")
    (('Zinc , total', 'ug/L'), ('Temp', 'deg C'), ('Vitamin C', ''))
    """
    text = narrowed(heading)
    for start, end in _unit_spans(text[:_LONGEST_NAME]):
        spelling, rest = text[start:end], f"{text[:start]} {text[end:]}"
        bare = split_basis(spelling, in_unit=True)[0]
        if is_unit(bare, Dimension.CONCENTRATION) or other_unit(bare):
            found = bool(words(rest))
        elif spelling in ("of", "Of", "OF"):  # The word, and not oF for degrees Fahrenheit.
            found = False
        else:
            # "20 deg C" is a unit only beside a temperature, and "SU" only beside a pH.
            found = any(
                is_unit(spelling, ANALYTES[key].dimension) and _match(rest, False)[0] == key
                for key in ("temperature", "ph")
            )
        if found:
            rest = re.sub(r"[(\[][\s.]*[)\]]", "", rest)  # The `( )` that the unit leaves.
            return " ".join(rest.split()).strip(" ,_-."), spelling
    return heading, ""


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


@lru_cache(maxsize=20_000)  # Speed: two labs' cross-tabs are read in 1.5 s instead of 2.2 s.
def identify(typed: str, has_basis: bool = False) -> ParsedName:
    """Read a name. `has_basis` says that its unit tells what the mass is counted as.

    >>> identify("TotalZinc").key, identify("Ammonia as NH4").basis
    ('zinc', 'NH4')
    """
    if len(typed) > _LONGEST_NAME:
        return ParsedName(typed)
    text, unit = split_unit(typed)
    bare, basis = split_basis(_PLANT_TAG.sub(" ", text))
    has_basis = has_basis or bool(basis or split_basis(unit, in_unit=True)[1])
    key, fraction = _match(bare, has_basis)
    if not key:
        key, fraction = _match(_HUMP.sub(" ", bare), has_basis)
    return ParsedName(
        text=text,
        key=key,
        fraction=fraction,
        basis=basis,
        unit=unit,
        kind=kind_in(text),
        stream=stream_in(text),
    )


def suggestions(name: str) -> tuple[str, ...]:
    """Keys of the catalogue that a name is close to, for a person to choose from.

    >>> suggestions("Zink"), suggestions("Air temperature")
    (('zinc',), ('temperature',))
    """
    bag = _bag(name[:_LONGEST_NAME])
    keys = {}
    for entry in chain.from_iterable(_entries().values()):
        for spelling in entry.spellings + entry.if_basis:
            keys[" ".join(sorted(spelling))] = entry.key
    likeness = 0.8 if len(bag) > 1 else 0.65
    close = get_close_matches(" ".join(sorted(bag)), keys, n=3, cutoff=likeness)
    inside = [text for text in keys if len(text) > 2 and set(text.split()) <= bag]
    ranked = [*close, *sorted(inside, key=len, reverse=True)]
    return tuple(dict.fromkeys(keys[text] for text in ranked))[:3]

"""The catalogue's spellings, and how the words of a name are compared with them.

A name matches only when every word of it is accounted for. That keeps look-alikes apart:
"BOD, soluble" has a word that BOD cannot explain, so it is never BOD.
"""

import re
from collections import defaultdict
from dataclasses import dataclass
from functools import cache

from lab.bases import spellings_of
from lab.common.text import folded, words
from lab.vocabulary import data, phrases

WordSet = frozenset[str]

_LONG_NAME = 10
_WORD = re.compile(r"\d+(?:,\d+)+|[^\W_]+")
"""A word. The `1,2` of `1,2-dichloroethane` is one."""
_LOCANTS = re.compile(r"(?<![^\W_])(?<!\d[.,])\d(?:'?(?:[_.:]|, ?| )\d(?![^\W_]))+")
"""The positions that tell isomers apart, however they are separated.

>>> _LOCANTS.findall("trichloroethane_1_1_2 or 1, 1, 1-trichloroethane")
['1_1_2', '1, 1, 1']
"""
_FIRST_OF_TWO_LOCANTS = re.compile(r"\b(\d[\d,]*) (?=[a-z]+(?:o|yl) \d)")
"""As in `4 chloro 3 methylphenol`. The 4 is tied to its word, or the isomer would match too."""
_SAME = {
    "chloroethylene": "chloroethene",
    "chloropropylene": "chloropropene",
    "sulph": "sulf",
    "\N{GREEK SMALL LETTER ALPHA}": " alpha ",
    "\N{GREEK SMALL LETTER BETA}": " beta ",
    "\N{GREEK SMALL LETTER GAMMA}": " gamma ",
    "\N{GREEK SMALL LETTER DELTA}": " delta ",
}
"""Parts of words that are written in two ways, and the way in which they are compared."""
_EITHER_WAY = re.compile("|".join(_SAME))
_INITIALS = re.compile(r"\b(?:[a-z]\.){2,}(?:[a-z]\b)?")
"""Such as `b.o.d.`, whose points are dropped."""


@dataclass(frozen=True)
class CatalogueEntry:
    key: str
    spellings: tuple[WordSet, ...]
    if_basis: tuple[WordSet, ...]
    basis: WordSet
    also: WordSet

    @property
    def words(self) -> WordSet:
        return frozenset().union(*self.spellings, *self.if_basis)

    def unexplained(self, name: WordSet, has_basis: bool) -> WordSet | None:
        """The words left over once this analyte's are taken, or None when it is not named."""
        allowed = self.spellings
        if has_basis or name & self.basis:
            allowed += self.if_basis
        named = [spelling for spelling in allowed if spelling <= name]
        return name.difference(*named, self.basis, self.also) if named else None


def _telling_words(text: str) -> list[str]:
    """The words that say what was measured.

    >>> _telling_words("Effluent B.O.D. (calculated)"), _telling_words("1,2-Dichloroethane")
    (['bod'], ['1,2', 'dichloroethane'])
    """
    text = _INITIALS.sub(lambda found: found[0].replace(".", "") + " ", folded(text))
    text = _EITHER_WAY.sub(lambda found: _SAME[found[0]], text)
    text = _LOCANTS.sub(lambda found: ",".join(filter(str.isdigit, found[0])), text)
    text = _FIRST_OF_TWO_LOCANTS.sub(r"\1", " ".join(_WORD.findall(text)))
    for topic in ("idle", "influent", "effluent", "composite", "grab"):
        text = phrases(topic).sub(" ", text)
    return text.split()


def bag(text: str) -> WordSet:
    """Those words, in no order."""
    return frozenset(_telling_words(text))


def names_of(key: str) -> list[str]:
    """The ways in which the catalogue writes an analyte."""
    told = data("analytes")[key]
    return list(dict.fromkeys([key, told["name"], told.get("metal", key), *told.get("names", ())]))


@cache
def entries() -> dict[str, CatalogueEntry]:
    """The catalogue's spellings, by key."""
    found = {}
    for key, told in data("analytes").items():
        basis = [name for name in spellings_of(told.get("basis", "")) if " " not in name]
        found[key] = CatalogueEntry(
            key,
            spellings=tuple(map(bag, names_of(key))),
            if_basis=tuple(map(bag, told.get("if_basis", ()))),
            basis=frozenset().union(*map(bag, basis)),
            also=frozenset().union(*map(bag, told.get("also", ()))),
        )
    return found


@cache
def _by_word() -> dict[str, list[CatalogueEntry]]:
    """The catalogue, under each word that is part of a spelling."""
    index = defaultdict(list)
    for entry in entries().values():
        for word in entry.words:
            index[word].append(entry)
    return dict(index)


def _run_together(text: str) -> str:
    """The words in their order, without the spaces that chemists put in different places.

    >>> _run_together("Di-n-butyl phthalate") == _run_together("Di-n-butylphthalate")
    True
    """
    return "".join(_telling_words(text))


@cache
def _by_letters() -> dict[str, str]:
    """Only long names: `T S S` and `Co D` are not to become TSS and COD."""
    keys = {_run_together(name): key for key in entries() for name in names_of(key)}
    return {letters: key for letters, key in keys.items() if len(letters) >= _LONG_NAME}


@cache
def _codes() -> dict[str, tuple[str, str]]:
    codes: dict[str, tuple[str, str]] = {}
    for key, told in data("analytes").items():
        codes |= {words(code): (key, "") for code in told.get("codes", ())}
        if "metal" in told:
            codes[words(f"{told['metal']} D")] = (key, "dissolved")
    return codes


def words_of(topic: str, name: WordSet) -> WordSet:
    return frozenset(filter(phrases(topic).fullmatch, name))


def match(text: str, has_basis: bool) -> tuple[str, str]:
    """The key and the fraction that a name stands for, or two empty strings.

    The analyte that leaves the fewest words over wins, and only a fraction may be left over.

    >>> match("Zinc, dissolved", False), match("Zn-D", False), match("Air temperature", False)
    (('zinc', 'dissolved'), ('zinc', 'dissolved'), ('', ''))
    """
    if words(text) in _codes():
        return _codes()[words(text)]
    name = bag(text)
    total, dissolved = words_of("total", name), words_of("dissolved", name)
    candidates = {entry for word in name for entry in _by_word().get(word, ())}
    fits = defaultdict(list)
    for entry in candidates:
        rest = entry.unexplained(name, has_basis)
        if rest is None or not rest <= total | dissolved:
            continue
        fraction = "total" if total else ""
        if rest & dissolved:
            fraction = "dissolved"
        fits[len(rest)].append((entry.key, fraction))
    if not fits:
        return _by_letters().get(_run_together(text), ""), ""
    best = fits[min(fits)]
    return best[0] if len(best) == 1 else ("", "")

"""Which slips of the keyboard can safely be put right in a chemical's name.

Likeness is no guide: chlorite is one letter from chloride, and PFOA from PFOS. So only one slip is
allowed, in one ordinary word, and never where the other spelling is a chemical's name too.
"""

import re
from collections.abc import Iterator
from functools import cache

from lab.spellings import WordSet, bag, entries, names_of

_ORDINARY_WORD = re.compile(r"\b[^\W\d_][a-zà-ÿ]{3,}\b")
"""As `Zinc` and `demand` are, and `PFOS` and `tin` are not."""
_CHEMICAL_ENDING = re.compile(r"(?:[aeiyo]ne|[aiy]te|ide|[aoy]l|ole|ium|ose)s?$")
"""As of ethane and ethene, or chlorite and chloride, where the ending is the whole difference."""


@cache
def _ordinary_words() -> WordSet:
    names = (name for key in entries() for name in names_of(key) if name != key)
    return bag(" ; ".join(word for name in names for word in _ORDINARY_WORD.findall(name)))


def _one_slip_apart(one: str, other: str) -> bool:
    """Whether one letter was added, dropped or changed, or two were swapped.

    >>> _one_slip_apart("amonia", "ammonia"), _one_slip_apart("nickle", "nickel")
    (True, True)
    """
    same = next((n for n, (a, b) in enumerate(zip(one, other, strict=False)) if a != b), None)
    if same is None:
        return abs(len(one) - len(other)) == 1
    a, b = one[same:], other[same:]
    is_swap = a[:2] == b[1::-1] and a[2:] == b[2:]
    return is_swap or a[1:] == b[1:] or a[1:] == b or a == b[1:]


def _may_be_meant(typed: str, word: str) -> bool:
    """Whether `typed` is a slip for `word`, and not some other chemical.

    >>> [_may_be_meant(typed, "chloride") for typed in ("cloride", "chlorite")]
    [True, False]
    >>> _may_be_meant("trichloroethane", "trichloromethane")
    False
    """
    if typed[0] != word[0] or not typed.isalpha() or not _one_slip_apart(typed, word):
        return False
    if typed.replace("meth", "eth") == word.replace("meth", "eth"):
        return False
    ending = _CHEMICAL_ENDING.search(typed)
    return not ending or word.removesuffix("s").endswith(ending[0].removesuffix("s"))


def corrections(name: WordSet) -> Iterator[WordSet]:
    """The words of a name as they may have been meant: as a total, or without one slip."""
    yield name
    yield name | {"total"}
    for typed in name - _ordinary_words():
        for word in _ordinary_words():
            if _may_be_meant(typed, word):
                yield name - {typed} | {word}

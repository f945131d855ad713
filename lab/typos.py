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
_SOUNDS = (set("aeiouy"), set("ck"), set("csz"), set("mn"))


@cache
def _ordinary_words() -> WordSet:
    names = (name for key in entries() for name in names_of(key) if name != key)
    return bag(" ; ".join(word for name in names for word in _ORDINARY_WORD.findall(name)))


def _one_slip_apart(typed: str, word: str) -> bool:
    """Whether a letter was dropped, doubled or written by its sound, or two were swapped.

    >>> [_one_slip_apart(typed, "nickel") for typed in ("nikel", "nickell", "nickle", "nickal")]
    [True, True, True, True]
    >>> _one_slip_apart("naphthacene", "naphthalene"), _one_slip_apart("creosol", "cresol")
    (False, False)
    """
    same = max(n for n in range(len(typed) + 1) if word.startswith(typed[:n]))
    wrong, right = typed[same:], word[same:]
    is_dropped = wrong == right[1:]
    is_doubled = wrong[1:] == right and wrong[:1] in (typed[same - 1], "s")  # Or made plural.
    is_swapped = wrong[:2] == right[1::-1] and wrong[2:] == right[2:]
    sounds_alike = any({wrong[:1], right[:1]} <= sound for sound in _SOUNDS)
    return is_dropped or is_doubled or is_swapped or (sounds_alike and wrong[1:] == right[1:])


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


def _undoubled(typed: str) -> Iterator[str]:
    """An abbreviation with a letter three times running, as no chemical's has, with it twice.

    Twice for once is no sure slip: TSS is not TS.

    >>> list(_undoubled("tsss")), list(_undoubled("tss"))
    (['tss'], [])
    """
    for run in re.finditer(r"([a-z])\1\1", typed):
        yield typed[: run.start()] + typed[run.start() + 1 :]


def corrections(name: WordSet) -> Iterator[WordSet]:
    """The words of a name as they may have been meant: as a total, or without one slip."""
    yield name
    yield name | {"total"}
    for typed in name - _ordinary_words():
        yield from (name - {typed} | {word} for word in _undoubled(typed))
        for word in _ordinary_words():
            if _may_be_meant(typed, word):
                yield name - {typed} | {word}

"""The utility's own numbers for its planned samples, such as PS26-0042.

The letters keep a spreadsheet from taking one for a date or a figure, and any barcode can hold it.
"""

import re
from collections.abc import Iterable

PREFIX = "PS"

_NUMBER = re.compile(rf"{PREFIX}(\d\d)[-\u2010-\u2013_]?(\d{{4,}})", re.IGNORECASE | re.ASCII)
_MISTYPED = re.compile(r"P[S5]\d\d[-\u2010-\u2013_]?[\dOIL]{2,}", re.IGNORECASE | re.ASCII)


def our_number(text: str) -> str:
    """The number as we write it, however it was typed. Empty for any other text.

    >>> our_number("ps26 - 0042"), our_number("PS260042"), our_number("L26-0042")
    ('PS26-0042', 'PS26-0042', '')
    """
    found = _NUMBER.fullmatch("".join(text.split()))
    return f"{PREFIX}{found[1]}-{found[2]}" if found else ""


def looks_like_ours(text: str) -> bool:
    """It is one of our numbers, or one with a digit dropped or a character misread.

    >>> [looks_like_ours(text) for text in ("PS26-042", "P526-OO42", "PS26-0042-F", "PS-2")]
    [True, True, False, False]
    """
    return bool(_MISTYPED.fullmatch("".join(text.split())))


def our_numbers(names: Iterable[str]) -> set[str]:
    """Those among some names of samples and sites."""
    distinct = set(names)
    # Speed: one search clears a file that has none.
    if not _NUMBER.search("".join("|".join(distinct).split())):
        return set()
    return set(map(our_number, distinct)) - {""}

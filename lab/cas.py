"""CAS registry numbers, which name a chemical whatever a lab calls it."""

import re
from functools import cache

from lab.vocabulary import data

_CAS = re.compile(
    r"(?i)(?:\bcas\W{0,2}(?:rn|no|number)?\W{0,3})?(?<!\d[,.])(?<!\d)0*([1-9]\d{1,6}-\d\d-\d)(?!\d)"
)
"""A number, with the label and the padding that it may have.

>>> [_CAS.findall(text) for text in ("Benzene (CAS No. 71-43-2)", "0000071-43-2", "2025-03-01")]
[['71-43-2'], ['71-43-2'], []]
"""


def is_cas(text: str) -> bool:
    """Whether it is a CAS number whose check digit is right.

    The check digit ends the sum of the others, weighted 1, 2, 3, ... from the right.

    >>> is_cas("71-43-2"), is_cas("71-43-3"), is_cas("BOD")
    (True, False, False)
    """
    if not re.fullmatch(r"[1-9][0-9]{1,6}-[0-9]{2}-[0-9]", text):
        return False
    check, *others = (int(digit) for digit in reversed(text.replace("-", "")))
    return sum(weight * digit for weight, digit in enumerate(others, start=1)) % 10 == check


def split_cas(text: str) -> tuple[str, str]:
    """A name without the CAS number in it, and that number.

    >>> split_cas("Benzene [71-43-2]"), split_cas("71-43-2"), split_cas("Lot 12-34-5")
    (('Benzene', '71-43-2'), ('', '71-43-2'), ('Lot 12-34-5', ''))
    """
    found = _CAS.search(text)
    if not (found and is_cas(found[1])):
        return text, ""
    before, after = text[: found.start()].rstrip(" ([,;:-/"), text[found.end() :].lstrip(" )],;:-/")
    return f"{before} {after}".strip(), found[1]


@cache
def _keys() -> dict[str, str]:
    return {cas: key for key, told in data("analytes").items() for cas in told.get("cas", ())}


def key_with_cas(cas: str) -> str:
    """The catalogue's key for a CAS number, or nothing."""
    return _keys().get(cas, "")

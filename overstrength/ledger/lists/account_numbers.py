"""What a spreadsheet does to account numbers: it drops leading zeros, and rounds long ones."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable

from lab import InputError

_ROUNDED = re.compile(r"\d[.,]\d+E\+\d+", re.IGNORECASE)  # 4.51201E+11
_PADDED_LENGTH = 5
"""Shorter numbers are usually just counted up, so their lengths say nothing."""


class KnownNumbers:
    """The numbers of the accounts on record.

    >>> KnownNumbers(["004512", "77"]).with_its_zeros("4512")
    '004512'
    """

    def __init__(self, codes: Collection[str]) -> None:
        self._codes = codes
        self._by_digits: dict[str, list[str]] = defaultdict(list)
        for code in codes:
            self._by_digits[code.lstrip("0")].append(code)

    def with_its_zeros(self, code: str) -> str:
        """The one known number that an unknown one is but for leading zeros, or nothing."""
        alike = self._by_digits.get(code.lstrip("0"), ())
        return alike[0] if code and len(alike) == 1 and code not in self._codes else ""


def zeros_query(place: str, typed: str, known: str) -> str:
    return f"{place}: {typed} is taken for account {known}, which differs only in leading zeros"


def refuse_if_rounded(code: str) -> None:
    if _ROUNDED.fullmatch(code):
        raise InputError(
            f"a spreadsheet has rounded the account's number to {code}; export the list again, "
            "and import it without saving it from a spreadsheet"
        )


def short_of_zeros(codes: Iterable[str]) -> list[str]:
    """The numbers that are shorter than most, where none has kept a leading zero.

    >>> short_of_zeros(["104512", "104513", "4620"]), short_of_zeros(["9", "10", "11"])
    (['4620'], [])
    """
    numbers = [code for code in codes if code.isdecimal()]
    full = max(map(len, numbers), default=0)
    if full < _PADDED_LENGTH or any(code.startswith("0") for code in numbers):
        return []
    short = [code for code in numbers if len(code) < full]
    return short if 2 * len(short) <= len(numbers) else []

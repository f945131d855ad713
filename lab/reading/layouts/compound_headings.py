"""Headings that are a known spelling with more around it, as a database's columns often are."""

import re
from collections.abc import Callable, Iterator

from lab.column_roles import RankedRole, squeezed
from lab.vocabulary import data

_WORDS = data("layouts")["compound"]
_AFTER = re.compile(f"({'|'.join(_WORDS['after'])})$")
_LONGEST = 60
_RANK = 1_000
"""After every plain spelling."""


def _cores(text: str) -> Iterator[str]:
    """A squeezed heading, and what is left as the words that any heading may have come off it.

    >>> list(_cores("fieldsampledateutc"))
    ['fieldsampledateutc', 'fieldsampledate', 'sampledateutc', 'sampledate', 'dateutc', 'date']
    """
    yield from dict.fromkeys([text, _AFTER.sub("", text)])
    for word in _WORDS["before"]:
        if text.startswith(word):
            yield from _cores(text.removeprefix(word))


def compound_role(heading: str, spelled: Callable[[str], RankedRole | None]) -> RankedRole | None:
    """That of `Field_Sample_Date`, or of one that says the same twice, as `Result / Résultat`."""
    if len(heading) > _LONGEST:
        return None
    for parts in ([heading], heading.split("/")):
        roles = [next(filter(None, map(spelled, _cores(squeezed(part)))), None) for part in parts]
        first, names = roles[0], {role and role.name for role in roles}
        if first and names == {first.name} and first.name in _WORDS["roles"]:
            return RankedRole(first.rank + _RANK, first.name)
    return None

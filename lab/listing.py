"""The catalogue as people look things up in it, with a utility's own analytes."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from lab.analytes import ANALYTES, analyte_name, groups_of
from lab.common.text import words
from lab.names import suggestions
from lab.own_analytes import OwnAnalytes
from lab.spellings import names_of
from lab.vocabulary import data

_SHORT_WORD = 3
"""One this short has to be a whole word: `tin` is in platinum, and `ph` in phenols."""


@dataclass(frozen=True)
class ListedAnalyte:
    key: str
    name: str
    unit: str
    cas: str
    groups: tuple[str, ...]
    """The keys of the groups that it counts towards."""
    members: tuple[str, ...]
    spellings: tuple[str, ...]
    is_own: bool = False

    def mentions(self, word: str) -> bool:
        wanted = words(word)
        texts = map(words, (self.key, self.name, self.cas, *self.groups, *self.spellings))
        if len(wanted) <= _SHORT_WORD:
            return any(f" {wanted} " in f" {text} " for text in texts)
        return any(wanted in text for text in texts)


def _catalogue() -> Iterator[ListedAnalyte]:
    for key, analyte in ANALYTES.items():
        yield ListedAnalyte(
            key=key,
            name=analyte.name,
            unit=analyte.dimension.value,
            cas=analyte.cas,
            groups=groups_of(key),
            members=analyte.members,
            spellings=tuple(names_of(key if key in data("analytes") else analyte.part_of)),
        )


def _own(own: OwnAnalytes) -> Iterator[ListedAnalyte]:
    keys = {analyte: key for key, analyte in own.goes_by.items()}
    for key, definition in own.defined.items():
        analyte = own.goes_by[key]
        yield ListedAnalyte(
            key=key,
            name=analyte_name(analyte),
            unit=own.unit_of(analyte),
            cas=definition.cas or (ANALYTES[analyte].cas if analyte in ANALYTES else ""),
            groups=groups_of(analyte),
            members=tuple(keys.get(member, member) for member in own.members_of(analyte)),
            spellings=(definition.name, *definition.names),
            is_own=True,
        )


def list_analytes(word: str = "", own: Iterable[OwnAnalytes] = ()) -> list[ListedAnalyte]:
    """Those whose key, names, CAS number or groups have a word. What it means comes first.

    >>> [each.key for each in list_analytes("FOG")], list_analytes("BTEX")[1].key
    (['oil_grease'], 'benzene')
    """
    defined = list(dict.fromkeys(each for file in own for each in _own(file)))
    redefined = {each.key for each in defined}
    listed = [*defined, *(each for each in _catalogue() if each.key not in redefined)]
    for position, each in enumerate(listed):
        groups = [group for group in each.groups if group not in redefined]
        groups += (group.key for group in defined if {each.key, *groups} & {*group.members})
        listed[position] = replace(each, groups=tuple(dict.fromkeys(groups)))
    if not word.strip():
        return listed
    meant = suggestions(word)
    found = [each for each in listed if each.key in meant or each.mentions(word)]
    return sorted(found, key=lambda each: each.key not in meant)

"""The analyte catalogue: what can be checked against a limit or billed.

It is read from `data/analytes/`, which has a file for each family. An entry's fields are:

name          what people are shown; like the key, it is also a spelling
names         other spellings. Word order, case, accents and punctuation do not matter, and a lab's
              name may combine several: "Cuivre (Cu)". Every word of it has to be accounted for.
cas           CAS registry numbers, the usual one first
borrows_cas   the keys whose numbers labs put beside this sum, without meaning those alone
codes         regulators' and labs' codes, which match only on their own
also          words that may stand beside a spelling without changing what is measured
if_basis      spellings that match only when the lab says what the mass is counted as
basis         what the mass is counted as; see units.toml
basis_if_named   another basis, which a name states just by having it: "Sulphide (H2S)"
often_as      another basis that labs use without saying so, which earns a warning
metal         the element's symbol. A metal also has a key that ends in _dissolved.
filtered      "differs" adds a _dissolved key; "same" says that filtering changes nothing
unit, possible, part_of, members      as in `Analyte`
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cache
from types import MappingProxyType

from lab.common.problems import InputError
from lab.units import POSSIBLE, Dimension
from lab.vocabulary import data


@dataclass(frozen=True)
class Analyte:
    """Something that a lab measures."""

    key: str
    name: str
    dimension: Dimension = Dimension.CONCENTRATION
    basis: str = ""
    """What the mass is counted as, such as "N" for ammonia."""
    part_of: str = ""
    """The key of the total that this is a fraction of, as zinc is for dissolved zinc."""
    cas: str = ""
    members: tuple[str, ...] = ()
    """For a group such as BTEX, the keys of what is added up. A member may be a group itself."""
    possible: tuple[int, int] = POSSIBLE[Dimension.CONCENTRATION]
    """The least and the most that a result can be, in the standard unit."""
    strict: bool = True
    """Whether a result in no usable unit stops a file, or is kept under the lab's name."""

    def can_be(self, value: Decimal) -> bool:
        """Whether wastewater can have this value, in the standard unit."""
        low, high = self.possible
        return low <= value <= high

    def impossible(self, what: str) -> InputError:
        """The error for a value that it cannot have."""
        low, high = self.possible
        return InputError(f"{what} is impossible (expected {low} to {high:,} {self.dimension})")


def _catalogue() -> Iterator[Analyte]:
    strict = set(data("strict")["analytes"])
    for key, entry in data("analytes").items():
        dimension = Dimension(entry.get("unit", "mg/L"))
        low, high = entry.get("possible", POSSIBLE[dimension])
        analyte = Analyte(
            key=key,
            name=entry["name"],
            dimension=dimension,
            basis=entry.get("basis", ""),
            part_of=entry.get("part_of", ""),
            cas=entry.get("cas", [""])[0],
            members=tuple(entry.get("members", ())),
            possible=(low, high),
            strict=key in strict,
        )
        yield analyte
        if "metal" in entry or entry.get("filtered") == "differs":
            name = f"{analyte.name} (dissolved)"
            yield replace(analyte, key=f"{key}_dissolved", name=name, part_of=key)


ANALYTES: Mapping[str, Analyte] = MappingProxyType({a.key: a for a in _catalogue()})


def analyte_name(key: str) -> str:
    """The name to show people. An analyte outside the catalogue keeps the lab's name."""
    return ANALYTES[key].name if key in ANALYTES else key


def dimension_of(key: str) -> Dimension:
    """What an analyte is measured in. One outside the catalogue is taken for a concentration."""
    return ANALYTES[key].dimension if key in ANALYTES else Dimension.CONCENTRATION


def members_of(key: str) -> tuple[str, ...]:
    """A group's direct members, which may be groups themselves. Anything else has none.

    A chemical may be in several groups, but no group of the catalogue reaches one twice.

    >>> members_of("btex"), members_of("zinc")
    (('benzene', 'toluene', 'ethylbenzene', 'xylenes'), ())
    """
    return ANALYTES[key].members if key in ANALYTES else ()


@cache  # Speed: saves 0.1 ms on each call.
def groups_of(key: str) -> tuple[str, ...]:
    """Every group that an analyte counts towards, directly or through another.

    >>> groups_of("o_xylene")
    ('xylenes', 'btex')
    """
    direct = [group for group, analyte in ANALYTES.items() if key in analyte.members]
    above = [outer for group in direct for outer in groups_of(group)]
    return tuple(dict.fromkeys([*direct, *above]))

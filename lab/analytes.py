"""The analyte catalogue: what can be checked against a limit or billed."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from types import MappingProxyType

from lab.units import Dimension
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


def _catalogue() -> Iterator[Analyte]:
    for key, entry in data("analytes").items():
        dimension = Dimension(entry.get("unit", "mg/L"))
        analyte = Analyte(
            key=key,
            name=entry["name"],
            dimension=dimension,
            basis=entry.get("basis", ""),
            part_of=entry.get("part_of", ""),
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

"""What is inside what: the parts of a total, such as dissolved zinc, and a group's members."""

from collections import defaultdict
from collections.abc import Collection, Sequence

from lab import ANALYTES
from lab.own_analytes import OwnAnalytes

SPLITS = {
    "oil_grease": ("oil_grease_mineral", "oil_grease_animal_vegetable"),
    "chromium": ("chromium_hexavalent", "chromium_trivalent"),
}
"""The totals that are exactly the sum of some parts. Other parts may overlap, or leave a rest."""


def _parts_by_total() -> dict[str, list[str]]:
    parts = defaultdict(list)
    for key, analyte in ANALYTES.items():
        if analyte.part_of:
            parts[analyte.part_of].append(key)
    return dict(parts)


PARTS = _parts_by_total()


def total_of(key: str) -> str:
    """The total that an analyte is a part of, if any."""
    return ANALYTES[key].part_of if key in ANALYTES else ""


def totals_given_by(keys: Collection[str]) -> list[str]:
    """The totals that have every one of their parts among some analytes.

    >>> totals_given_by(["chromium_hexavalent", "chromium_trivalent", "oil_grease_mineral"])
    ['chromium']
    """
    return [total for total, parts in SPLITS.items() if all(part in keys for part in parts)]


def members_inside(
    group: str, listed: Sequence[str], own: OwnAnalytes, excluding: Collection[str] = ()
) -> dict[str, frozenset[str]]:
    """For a group and for each of its members, the members that it includes at any depth.

    Any that are `listed` stand in for the group's usual members.
    """
    inside: dict[str, frozenset[str]] = {}

    def visit(key: str, members: Sequence[str]) -> frozenset[str]:
        if key not in inside:
            kept = [member for member in members if member not in (group, *excluding)]
            deeper = [visit(member, own.members_of(member)) for member in kept]
            inside[key] = frozenset(kept).union(*deeper)
        return inside[key]

    visit(group, listed or own.members_of(group))
    return inside


def only_a_part(name: str) -> str:
    """Why a part that is within the limit on its total does not count as checked."""
    return f"only a part of {name}, so it cannot show compliance"

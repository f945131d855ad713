"""The bottles that a sample's tests need."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from lab.custody import FIELD_TESTS
from lab.vocabulary import data


class BottleType(NamedTuple):
    container: str
    preservative: str
    grab: bool = False
    """It is filled by hand, and never from an automatic sampler."""


def bottles_for(tests: Iterable[str]) -> dict[BottleType, list[str]]:
    """Each bottle with its tests. What is measured in the field has none.

    >>> list(bottles_for(["bod", "cod", "ph", "tss", "oil_grease", "tkn"]).values())
    [['bod', 'tss'], ['cod', 'tkn'], ['oil_grease']]
    """
    bottles = defaultdict(list)
    for test in tests:
        if not is_field_test(test):
            bottles[_bottle_type(test)].append(test)
    return dict(bottles)


def is_field_test(test: str) -> bool:
    return test in FIELD_TESTS


def needs_a_grab(test: str) -> bool:
    """Whether a composite would spoil it.

    >>> needs_a_grab("oil_grease"), needs_a_grab("ph"), needs_a_grab("bod")
    (True, True, False)
    """
    return is_field_test(test) or _bottle_type(test).grab


def _bottle_type(test: str) -> BottleType:
    return _bottle_types().get(test) or BottleType(**data("containers")["otherwise"])


@cache
def _bottle_types() -> dict[str, BottleType]:
    by_family: dict[str, BottleType] = {}
    by_name: dict[str, BottleType] = {}
    for entry in data("containers")["bottle"]:
        bottle = BottleType(entry["container"], entry["preservative"], entry.get("grab", False))
        members = [key for name in entry.get("families", ()) for key in data(f"analytes/{name}")]
        by_family |= dict.fromkeys(members, bottle)
        by_name |= dict.fromkeys(entry.get("analytes", ()), bottle)
        if "dissolved" in entry:
            filtered = bottle._replace(preservative=entry["dissolved"])
            by_family |= {f"{key}_dissolved": filtered for key in members}
    return by_family | by_name

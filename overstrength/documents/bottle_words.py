"""A sample's bottles and tests, as the lab's forms word them."""

from collections.abc import Sequence

from lab import analyte_name
from lab.containers import BottleType, bottles_for, is_field_test


def analyte_names(tests: Sequence[str], most: int | None = None) -> str:
    names = ", ".join(map(analyte_name, tests[:most]))
    return f"{names} and {len(tests) - most} more" if most and len(tests) > most else names


def container_words(bottle: BottleType) -> str:
    return f"{bottle.container}, grabbed by hand" if bottle.grab else bottle.container


def bottle_rows(tests: Sequence[str]) -> list[tuple[str, str, str]]:
    """The container, preservative and tests of each bottle, and then what needs no bottle."""
    rows = [
        (container_words(bottle), bottle.preservative, analyte_names(its_own))
        for bottle, its_own in bottles_for(tests).items()
    ]
    if on_the_spot := list(filter(is_field_test, tests)):
        rows.append(("None: measured in the field", "", analyte_names(on_the_spot)))
    return rows

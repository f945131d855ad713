"""A box on a form stands for one key of a rule file, and answers for that key's mistakes."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any

from lab import InputError, Problem
from lab.common.numbers import FIGURE
from lab.common.rule_documents import FIRST_DAY
from lab.common.rule_files import Table, key_path
from lab.common.text import words
from lab.common.toml_editing import KeyPath, put, value_at

_WORDS_IN_A_NAME = 4
_PLACE = re.compile(r"(?:.*, )?(?P<top>\w+)(?:\[\d+\])?(?P<rest>.*)")
"""A key after its file's name.

>>> _PLACE.fullmatch("ours.toml, version[2].limits.zinc").group("top", "rest")
('version', '.limits.zinc')
"""


class Holds(Enum):
    """What goes in a box."""

    TEXT = auto()
    FIGURE = auto()
    """Text with a unit, which a bare figure keeps."""
    DAY = auto()
    COUNT = auto()
    TICK = auto()
    CHOICE = auto()
    ANALYTES = auto()


@dataclass(frozen=True)
class Box:
    label: str
    path: KeyPath
    holds: Holds = Holds.TEXT
    default: Any = field(default="", compare=False)
    """What it shows for a file that lacks the key."""
    required: bool = False
    choices: Mapping[str, str] = field(default_factory=dict, compare=False)
    """The words for each value."""
    hint: str = ""

    def read(self, table: Table) -> Any:
        value = value_at(table, self.path, self.default)
        is_text = self.holds in (Holds.TEXT, Holds.FIGURE) and value is not None
        return str(value) if is_text else value


Filled = Mapping[Box, Any]
"""What each box holds."""
BoxNames = dict[KeyPath, str]

SHORT_NAME = Box(
    "Short name", ("name",), hint="What lists call it. Left blank, it follows the title."
)
SOURCE = Box("Source document", ("source",), hint="Such as Bylaw 1234, Schedule A.")
STARTS = Box(FIRST_DAY, ("version", "from"), Holds.DAY, None, required=True)
ENDS = Box("Last day (optional)", ("version", "to"), Holds.DAY, None)


def _unit_box(label: str, key: str, *units: str) -> Box:
    choices = {unit: unit.replace("m3", "m³") for unit in units}
    return Box(label, ("units", key), Holds.CHOICE, units[0], choices=choices)


VOLUME_UNIT = _unit_box(
    "Volumes in",
    "volume",
    *("m3", "L", "kL", "ML", "ft3", "ccf"),
    *("US gal", "thousand US gal", "million US gal"),
    *("imperial gal", "thousand imperial gal", "million imperial gal"),
)
MASS_UNIT = _unit_box("Masses in", "mass", "kg", "lb")
TEMPERATURE_UNIT = _unit_box("Temperatures in", "temperature", "°C", "°F")
UNITS = (VOLUME_UNIT, MASS_UNIT, TEMPERATURE_UNIT)


def fill(table: Table, filled: Filled) -> Iterator[Problem]:
    """Put in a table each value that differs from its own, and name the boxes that are missed."""
    for box, typed in filled.items():
        was = box.read(table)
        if typed != was and isinstance(typed, str):
            typed = with_unit(typed, was) if box.holds is Holds.FIGURE else typed.strip()
        if typed == "" and box.default is None:
            typed = None
        if box.required and typed in ("", None):
            yield Problem(box.label, "is required")
        elif typed != was:
            put(table, box.path, typed)


def with_unit(typed: str, like: str) -> str:
    """A bare figure takes the unit of another.

    >>> with_unit("0.95", "0.88 $/kg"), with_unit("$400", "$380 per 1000 lb")
    ('0.95 $/kg', '$400 per 1000 lb')
    >>> with_unit("4 c/L", "1 $/m3"), with_unit("$0.35", "30 cents/kg")
    ('4 c/L', '$0.35')
    """
    typed = typed.strip()
    bare = typed.removeprefix("$").strip() if "$" in like else typed
    return re.sub(FIGURE, bare, like, count=1) if re.fullmatch(FIGURE, bare) else typed


def unit_in(written: str) -> str:
    """What a bare figure would be taken in.

    >>> unit_in("$380 per 1000 lb"), unit_in("< 5 µg/L")
    ('$ per 1000 lb', 'µg/L')
    """
    return re.sub(FIGURE, "", written, count=1).lstrip("<> ").strip()


def settle_name(table: Table, taken: Collection[str]) -> None:
    """Give a short name to a file that has none, and refuse one that is taken."""
    if table["name"] in taken:
        cause = f'"{table["name"]}" is taken; choose another, or leave it blank'
        raise InputError(Problem(SHORT_NAME.label, cause))
    table["name"] = table["name"] or name_from(table["title"], taken)


def name_from(title: str, taken: Collection[str]) -> str:
    """A short name that nothing goes by yet.

    >>> name_from("Ville de Lévis: eaux usées (2026)", {"ville-de-levis-eaux"})
    'ville-de-levis-eaux-2'
    """
    stem = "-".join(re.findall("[a-z0-9]+", words(title))[:_WORDS_IN_A_NAME]) or "ours"
    name, number = stem, 1
    while name in taken:
        number += 1
        name = f"{stem}-{number}"
    return name


def names_of(boxes: Iterable[Box]) -> BoxNames:
    return {box.path: box.label for box in boxes}


@contextmanager
def naming_boxes(names: BoxNames) -> Iterator[None]:
    """Say the mistakes that arise inside of their boxes, and not of the file's keys."""
    try:
        yield
    except InputError as error:
        by_key = {key_path(path): name for path, name in names.items()}
        raise InputError(*(_at_its_box(each, by_key) for each in error.problems)) from None


def _at_its_box(problem: Problem, by_key: Mapping[str, str]) -> Problem:
    """The box of the key, or else of the nearest table around it."""
    found = _PLACE.fullmatch(problem.place)
    key = found["top"] + found["rest"] if found else ""
    around = [each for each in by_key if f"{key}.".startswith((f"{each}.", f"{each}["))]
    if key == "version":  # A version's own mistakes are those of its dates.
        return Problem("The first and last day", problem.cause)
    return Problem(by_key[max(around, key=len)], problem.cause) if around else problem

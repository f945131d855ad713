"""A sheet of new rates as a form, and the old figures beside the new."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

from lab import InputError, Problem
from lab.common.numbers import plain
from lab.common.problems import attempt, located, refuse
from lab.common.toml_editing import KeyPath, value_at
from lab.units import Dimension, measure
from overstrength.rule_files import rate_rows
from overstrength.writing.boxes import BoxNames, naming_boxes
from surcharge import Tariff
from surcharge.editing import rate_paths, tariff_document, threshold_paths
from surcharge.new_rates import RateSheet, under_sheet
from surcharge.rate_changes import share_changed


@dataclass(frozen=True)
class OldAndNew:
    """A figure that differs between two versions. It is empty in one that lacks it."""

    label: str
    before: str
    after: str
    share: Fraction | None
    """Of the old figure. None where they cannot be compared."""

    @property
    def percent(self) -> str:
        """`+4.5%`."""
        if self.share is None:
            return ""
        sign = "−" if self.share < 0 else "+"
        return f"{sign}{plain(abs(self.share) * 100, 2, commas=True)}%" if self.share else "0%"

    def __str__(self) -> str:
        change = f"{self.label}: {self.before or 'none'} to {self.after or 'none'}"
        return f"{change} ({self.percent})" if self.percent else change


def rate_labels(tariff: Tariff) -> dict[str, str]:
    """What people call each of the newest rates, by its name."""
    rows = rate_rows(tariff.versions[-1].rules, tariff)
    return {row.name: row.label for row in rows if row.name}


def thresholds_of(tariff: Tariff) -> dict[str, str]:
    """The newest, each by the name of the rate that starts above it."""
    table = tariff_document(tariff.files).table()
    return {name: value_at(table, path) for name, path in threshold_paths(table).items()}


def threshold_label(rate_label: str) -> str:
    return f"Threshold of {rate_label}"


def tried_sheet(tariff: Tariff, sheet: RateSheet) -> Tariff:
    """The tariff with the sheet in it. Each mistake is named by its box."""
    table, labels = tariff_document(tariff.files).table(), rate_labels(tariff)
    names: BoxNames = {path: labels[name] for name, path in rate_paths(table).items()}
    levels: dict[KeyPath, Fraction | None] = {}
    problems: list[Problem] = []
    for name, path in threshold_paths(table).items():
        label, was = threshold_label(labels[name]), value_at(table, path)
        level = attempt(problems, _level, sheet.thresholds.get(name, was), was, label)
        *bands, position, _ = path
        below = levels.get((*bands, position - 1)) if isinstance(position, int) else None
        if level is not None and below is not None and level <= below:
            problems.append(Problem(label, "should be above the threshold before it"))
        levels[path[:-1]] = level
        names[tuple(bands)] = label
    refuse(problems)
    with naming_boxes(names):
        return under_sheet(tariff, sheet)


def _level(written: str, like: str, label: str = "") -> Fraction:
    """A threshold in its standard unit. It is a concentration or a volume, as the other is."""
    dimension = Dimension.VOLUME
    with suppress(InputError):
        measure(like, Dimension.CONCENTRATION)
        dimension = Dimension.CONCENTRATION
    with located(label):
        return measure(written, dimension)


def moved(before: Tariff, after: Tariff) -> Iterator[OldAndNew]:
    """Each rate and threshold that differs between the newest versions of two tariffs."""
    old, new = before.versions[-1].rules, after.versions[-1].rules
    old_levels, new_levels = thresholds_of(before), thresholds_of(after)
    for name, label in (rate_labels(after) | rate_labels(before)).items():
        was, now = old.rates.get(name, ""), new.rates.get(name, "")
        if was != now:
            yield OldAndNew(label, was, now, share_changed(name, old, new))
        was, now = old_levels.get(name, ""), new_levels.get(name, "")
        if was != now:
            base = _level(was, was) if was and now else None
            share = _level(now, was) / base - 1 if base else None
            yield OldAndNew(threshold_label(label), was, now, share)

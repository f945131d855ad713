"""Telling new results from those that were sent before, so that none counts twice."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from lab import Problem, Result, analyte_name


class SortedResults(NamedTuple):
    new: list[Result]
    repeated: list[int]
    """The places, among the earlier results, of those that are sent again."""
    differing: list[tuple[Result, int]]
    """Other values for an earlier sample's analyte, each with the place of that earlier value."""


def sort_against(results: Sequence[Result], earlier: Sequence[Result]) -> SortedResults:
    """The same value from the same site and day is a repeat, whatever its sample is called."""
    unmatched: dict[object, list[int]] = defaultdict(list)
    for place, result in enumerate(earlier):
        unmatched[_measured(result)].append(place)
    others, repeated = [], []
    for result in results:
        if places := unmatched[_measured(result)]:
            repeated.append(places.pop())
        else:
            others.append(result)
    left = {_named(earlier[place]): place for places in unmatched.values() for place in places}
    return SortedResults(
        new=[result for result in others if _named(result) not in left],
        repeated=repeated,
        differing=[(result, left[_named(result)]) for result in others if _named(result) in left],
    )


def each_once(results: Sequence[Result]) -> tuple[list[Result], list[Problem]]:
    """A lab often sends the same results as a sheet and as a PDF. They must agree."""
    by_file: dict[str, list[Result]] = defaultdict(list)
    for result in results:
        by_file[result.source.file].append(result)
    kept: list[Result] = []
    problems = []
    for of_one_file in by_file.values():
        found = sort_against(of_one_file, kept)
        for result, place in found.differing:
            other = kept[place]
            cause = f"{difference(result, other)} in {other.place or 'what was typed'}"
            problems.append(Problem(result.place, f"{cause}; send only the one that is right"))
        kept += found.new
    return kept, problems


def difference(result: Result, other: Result) -> str:
    what = f"{analyte_name(result.analyte)} of {result.sample.date}"
    return f"{what} is {result.shown} here, but {other.shown}"


def _measured(result: Result) -> object:
    sample = result.sample
    return sample.site, sample.date, sample.kind, result.analyte, result.qualifier, result.value


def _named(result: Result) -> object:
    sample = result.sample
    return sample.site, sample.date, sample.kind, sample.id, result.analyte

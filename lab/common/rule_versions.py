"""The dated versions of a rule file. Each lists only what changed since the one before."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Generic, TypeVar

from pydantic import Field

from lab.common.periods import DAY
from lab.common.problems import Problem, attempt
from lab.common.rule_fields import Day
from lab.common.rule_files import R, Rule, RuleFile, Table, merged, validate

V = TypeVar("V", covariant=True)


@dataclass(frozen=True)
class Dated(Generic[V]):
    """Rules with the days on which they are in force. No `end` means until further notice."""

    start: date
    end: date | None
    rules: V

    def covers(self, day: date) -> bool:
        return self.start <= day and (self.end is None or day <= self.end)


class _Dates(Rule):
    start: Day = Field(alias="from")
    end: Day | None = Field(None, alias="to")


def read_heading(
    model: type[R], lineage: Sequence[RuleFile], problems: list[Problem], context: object = None
) -> R | None:
    """The undated keys of a file, laid over those of the files that it extends.

    `context` is the file's own analytes, which have been read already.
    """
    table: Table = {}
    for file in lineage:
        table.pop("name", None)
        table = merged(table, file.table())
    table = {key: value for key, value in table.items() if key not in ("version", "extends")}
    if context is not None:
        table.pop("analytes", None)
    return attempt(problems, validate, model, table, lineage[-1], "", context)


def read_versions(
    lineage: Sequence[RuleFile],
    carry: Callable[[Table, Table, RuleFile, str], Table],
    build: Callable[[Table, RuleFile, str], V],
    problems: list[Problem],
) -> tuple[Dated[V], ...]:
    """Read every `[[version]]`: `carry` lays it over the last one, and `build` checks it."""
    versions: list[Dated[V | None]] = []
    table: Table = {}
    reported: set[tuple[str, str]] = set()
    for file in lineage:
        for number, entry in enumerate(_entries(file, lineage, problems), start=1):
            key = f"version[{number}]"
            given = {name: entry.pop(name) for name in ("from", "to") if name in entry}
            dates = attempt(problems, validate, _Dates, given, file, key)
            table = attempt(problems, carry, table, entry, file, key) or table
            found: list[Problem] = []
            rules = attempt(found, build, table, file, key)
            for problem in found:  # An inherited mistake is reported where it was made.
                mistake = (problem.place.partition(key)[2], problem.cause)
                if mistake not in reported:
                    reported.add(mistake)
                    problems.append(problem)
            if dates:
                version = Dated(dates.start, dates.end, rules)
                if cause := _append(versions, version, takes_over=number == 1):
                    problems.append(file.problem(key, cause))
    return tuple(Dated(v.start, v.end, v.rules) for v in versions if v.rules is not None)


def _entries(file: RuleFile, lineage: Sequence[RuleFile], problems: list[Problem]) -> list[Table]:
    entries = file.table().get("version", [])
    if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
        problems.append(file.problem("version", "should be written [[version]]"))
        return []
    if not entries and file is lineage[0]:
        problems.append(file.problem("version", "at least one [[version]] is required"))
    return entries


def _append(versions: list[Dated[V]], new: Dated[V], *, takes_over: bool) -> str:
    """Add a version after the others, or say why its dates do not fit.

    The first version of a file `takes_over` from the last version of the file that it extends.
    """
    if new.end and new.end < new.start:
        return f"ends on {new.end}, before it starts on {new.start}"
    if versions:
        last = versions[-1]
        if new.start < last.start:
            return f"starts on {new.start}, before the version above it ({last.start})"
        if not takes_over and new.start <= (last.end or last.start):
            return f"starts on {new.start} and overlaps the version above it" + (
                f", which ends on {last.end}" if last.end else ""
            )
        if not takes_over and last.end and last.end + DAY < new.start:
            versions.append(new)
            return f"leaves a gap: the version above it ends on {last.end}"
        versions.pop()
        if last.start < new.start:
            versions.append(replace(last, end=min(last.end or date.max, new.start - DAY)))
    versions.append(new)
    return ""

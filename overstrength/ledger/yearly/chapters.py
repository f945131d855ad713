"""What a report is made of."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

from lab.common.periods import Period
from overstrength.spreadsheets import Cell


@dataclass(frozen=True)
class Chapter:
    title: str
    """Also its sheet's name, so at most 31 characters."""
    method: str
    """What was counted, so that a reader can check it."""
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    headlines: Mapping[str, Cell] = field(default_factory=dict)
    """Its figures for the report's first table."""


def in_brief(chapters: Iterable[Chapter]) -> Chapter:
    return Chapter(
        title="In brief",
        method="The tables that follow give the detail, and say what was counted.",
        header=("What", "In all"),
        rows=[[*headline] for chapter in chapters for headline in chapter.headlines.items()],
    )


@dataclass(frozen=True)
class ProgrammeReport:
    title: str
    period: Period
    made_on: date
    chapters: tuple[Chapter, ...]

    @property
    def about(self) -> str:
        words = f"For {self.period.words}, from the records as they stood on {self.made_on}."
        return f"{words} The period is not over." if self.made_on <= self.period.end else words

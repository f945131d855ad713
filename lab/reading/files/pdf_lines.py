"""A page's letters, put together into words, phrases and lines.

Positions are in points, from the left and from the top. Gaps are measured in *ems*, the height of
the letters beside them.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

from lab.common.text import tidy

_TOUCHING = 0.13
"""Letters that are closer than this many ems are of one word."""
_SPACE = 0.36
"""A gap up to this wide is a space. A wider one parts two cells."""
_SMALLER = 0.87
_NO_FOOTNOTE = re.compile(r".*\^(?:\d?[-+−]\d?|[o°º])|.*(?:\b|/c?)m\^[23]|(?:.*[x×*])?10\^\d+")
"""A word and what is raised after it, where that is a charge, a degree or a power.

>>> [bool(_NO_FOOTNOTE.fullmatch(text)) for text in ("Cr^6+", "g/m^3", "2x10^3", "210^3")]
[True, True, True, False]
"""


class Word(NamedTuple):
    """Some text and its box: a letter, a word, or a phrase of several."""

    text: str
    left: float
    right: float
    top: float
    bottom: float
    bold: bool = False
    struck: bool = False
    """Whether a line is drawn through any of it."""
    spaced: bool = False
    """Whether one typed space, however wide, comes before it."""
    raised: str = ""
    """The marks in superscript after it, such as a footnote's number."""

    @property
    def em(self) -> float:
        return self.bottom - self.top

    @property
    def middle(self) -> float:
        return (self.top + self.bottom) / 2

    @property
    def centre(self) -> float:
        return (self.left + self.right) / 2

    def overlap(self, other: "Word") -> float:
        """How much of the page's width both take up. Less than nothing is the gap between."""
        return min(self.right, other.right) - max(self.left, other.left)

    def joined(self, other: "Word", between: str = " ") -> "Word":
        return self._replace(
            text=f"{self.text}{between}{other.text}".strip(),
            left=min(self.left, other.left),
            right=max(self.right, other.right),
            struck=self.struck or other.struck,
            raised=f"{self.raised} {other.raised}".strip(),
        )


@dataclass(frozen=True, eq=False)
class PdfLine:
    number: int
    """From the top of the page, counting only lines of text."""
    words: tuple[Word, ...]

    @cached_property
    def text(self) -> str:
        return " ".join(word.text for word in self.words)

    @cached_property
    def phrases(self) -> list[Word]:
        """The words that only a space parts, joined."""
        return self.phrases_within(_SPACE)

    def phrases_within(self, ems: float) -> list[Word]:
        phrases = [self.words[0]]
        for word in self.words[1:]:
            gap = (word.left - phrases[-1].right) / word.em
            if gap > -_SPACE and (gap <= ems or word.spaced):
                phrases[-1] = phrases[-1].joined(word)
            else:
                phrases.append(word)
        return phrases

    def words_of(self, phrase: Word) -> list[Word]:
        return [
            word for word in self.words if phrase.left <= word.left <= word.right <= phrase.right
        ]

    def distance(self, other: "PdfLine") -> float:
        """From one line to the other, in ems."""
        mine, theirs = self.words[0], other.words[0]
        return abs(mine.middle - theirs.middle) / min(mine.em, theirs.em)


def _once_each(letters: Iterable[Word]) -> Iterator[Word]:
    """Some programs make bold by printing a letter twice, a hair apart."""
    seen: dict[tuple[str, int], list[Word]] = defaultdict(list)
    for letter in letters:
        row = round(letter.top)
        near = (other for n in (row - 1, row, row + 1) for other in seen[letter.text, n])
        if not any(letter.overlap(other) > (letter.right - letter.left) / 2 for other in near):
            seen[letter.text, row].append(letter)
            yield letter


def _is_level(one: Word, other: Word) -> bool:
    is_alike = min(one.em, other.em) > _SMALLER * max(one.em, other.em)
    return is_alike and abs(one.bottom - other.bottom) < 0.2 * one.em


def _follows(word: Word, before: Word) -> bool:
    return -2 * _TOUCHING < (word.left - before.right) / before.em < _TOUCHING


def _runs(letters: Iterable[Word]) -> list[Word]:
    """Letters that were printed one after another, which keeps overlapping texts apart."""
    runs: list[Word] = []
    spaces: list[Word] = []
    for letter in letters:
        if letter.text.isspace():
            spaces.append(letter)
            continue
        is_level = bool(runs) and _is_level(runs[-1], letter)
        if is_level and _follows(letter, runs[-1]):
            runs[-1] = runs[-1].joined(letter, "")
        else:
            is_spaced = (
                is_level and len(spaces) == 1 and spaces[0].right - spaces[0].left < letter.em
            )
            is_spaced = is_spaced and _follows(spaces[0], runs[-1]) and _follows(letter, spaces[0])
            runs.append(letter._replace(spaced=is_spaced))
        spaces = []
    return runs


def _shared_height(one: Word, other: Word) -> float:
    return (min(one.bottom, other.bottom) - max(one.top, other.top)) / min(one.em, other.em)


def _rows(runs: Sequence[Word]) -> list[list[Word]]:
    """Runs at one height. Text of the usual size goes first, so a logo joins no two lines.

    A superscript goes with its word, though it is level with a wrapped cell's upper line.
    """
    ((usual, _),) = Counter(round(run.em, 1) for run in runs).most_common(1)
    rows: list[list[Word]] = []
    for run in sorted(runs, key=lambda run: (run.em < _SMALLER * usual, abs(run.em - usual))):
        near = [row for row in rows if row[0].top < run.bottom and run.top < row[0].bottom]
        beside = near if run.em < _SMALLER * usual else []
        marked = [row for row in beside if any(_is_raised(run, word) for word in row)]
        row = max(marked or near, key=lambda row: _shared_height(row[0], run), default=None)
        is_small = row and run.em < _SMALLER * row[0].em
        if row and _shared_height(row[0], run) > (0.3 if is_small else 0.68):
            row.append(run)
        else:
            rows.append([run])
    return sorted(rows, key=lambda row: row[0].middle)


def _is_raised(run: Word, before: Word) -> bool:
    """Smaller and higher, or no smaller but well above the line."""
    lift = (before.bottom - run.bottom) / before.em
    is_near = -_SPACE < (run.left - before.right) / before.em < 1
    return is_near and lift > (0.18 if run.em < _SMALLER * before.em else 0.3)


def _with_raised(word: Word, run: Word) -> Word:
    if _NO_FOOTNOTE.fullmatch(f"{word.text}^{run.text}"):
        is_power = word.text[-1].isdigit() and run.text[-1].isdigit()
        return word.joined(run, "^" if is_power else "")
    return word._replace(raised=f"{word.raised} {run.text}".strip())


def _words(row: list[Word]) -> Iterator[Word]:
    """A subscript joins its word, as in `BOD5`. A footnote's number never joins a figure."""
    word, *rest = sorted(row, key=attrgetter("left"))
    for run in rest:
        lengthens_figure = word.text[-1].isdigit() and run.text[0].isdigit()
        if _is_raised(run, word):
            word = _with_raised(word, run)
        elif _follows(run, word) and (_is_level(word, run) or not lengthens_figure):
            word = word.joined(run, "")
        else:
            yield word
            word = run
    yield word


def lines_of(letters: Sequence[Word]) -> tuple[PdfLine, ...]:
    """A page's lines from the top, given its letters in the order in which they were printed."""
    seen = (each for each in letters if each.em > 1 and (each.text.isspace() or tidy(each.text)))
    runs = [run._replace(text=tidy(run.text)) for run in _runs(_once_each(seen))]
    rows = _rows(runs) if runs else []
    return tuple(PdfLine(number, tuple(_words(row))) for number, row in enumerate(rows, start=1))

"""The head of a table: its columns, found from one line of headings and those stacked on it.

                       Report
Parameter    Result    Limit    Units
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce

from lab.heading_units import multiplier_in, split_unit
from lab.reading.certificates.labels import has_label
from lab.reading.certificates.wording import (
    has_a,
    heads_no_results,
    is_a,
    is_figure,
    is_moment,
    is_placeholder,
    role_of,
)
from lab.reading.files.pdf_lines import PdfLine, Word
from lab.reading.layouts.headings import DATE_ROLES, NAMING_ROLES, SAMPLE_ROLES, Headings
from lab.reading.parsing.values import is_any_unit

_STACKED = 1.6
"""The lines of one heading are at most this many ems apart."""
_MOST_STACKED = 3
_BESIDE_RESULTS = {"analyte", "unit", "limit", "flag", "method", "label", "sample"}
LIMIT_AND_UNIT = "limit and unit"


@dataclass(frozen=True, eq=False)
class PdfColumn:
    box: Word
    """The heading, and the width that it takes up."""
    role: str
    caption: str = ""
    """What the heading says besides its role, such as a sample's name over `Result`."""
    details: dict[str, str] = field(default_factory=dict)
    """What holds for each result in it, by role."""


@dataclass(frozen=True, eq=False)
class Head:
    columns: tuple[PdfColumn, ...]
    """From left to right."""
    lines: range
    """The positions of its lines on the page."""

    def having(self, *roles: str) -> list[PdfColumn]:
        return [column for column in self.columns if column.role in roles]

    @property
    def names_samples(self) -> bool:
        """Whether its samples run across."""
        return any(column.details.keys() & (NAMING_ROLES | DATE_ROLES) for column in self.columns)

    @property
    def is_control(self) -> bool:
        """A table of samples may have a column of recoveries too, but it has no spikes."""
        own = (c for c in self.columns if not c.details.keys() & NAMING_ROLES)
        return any(has_a(column.box.text, "control_column") for column in own)


def _role(text: str, headings: Headings) -> str:
    return LIMIT_AND_UNIT if is_a(text, "limit_and_unit") else role_of(text, headings)


def _parted(words: Sequence[Word], headings: Headings) -> list[Word] | None:
    """Words as the fewest headings that all have roles: `Result Qual` is two."""
    for count in range(len(words), 0, -1):
        first = reduce(Word.joined, words[:count])
        if _role(first.text, headings):
            rest = _parted(words[count:], headings) if words[count:] else []
            if rest is not None:
                return [first, *rest]
    return None


def _headings_on(line: PdfLine, headings: Headings) -> Iterator[Word]:
    for phrase in line.phrases:
        words = line.words_of(phrase)
        parts = _parted(words, headings) if 1 < len(words) < 5 and line.phrases[1:] else None
        roles = {_role(part.text, headings) for part in parts or ()}
        yield from parts if parts and not roles & (SAMPLE_ROLES | {"analyte"}) else [phrase]


def _is_heading_line(line: PdfLine, headings: Headings) -> bool:
    texts = [word.text for word in _headings_on(line, headings)]
    roles = [_role(text, headings) for text in texts]
    if len(texts) < 2 or any(has_label(t) and r for t, r in zip(texts, roles, strict=True)):
        return False
    if headings.analyte(texts[0]) and any(map(is_figure, texts)):
        return False
    if "value" in roles:
        return bool(_BESIDE_RESULTS.intersection(roles)) or roles.count("value") > 1
    if {"analyte", "unit", LIMIT_AND_UNIT}.intersection(roles[:3]):
        return not any(is_figure(text) and len(text) < 5 for text in texts)
    if any(map(is_figure, texts)):
        return False
    if sum(has_a(text, "control_column") for text in texts) > 1:
        return True
    return (
        roles[0] in NAMING_ROLES | DATE_ROLES and sum(map(bool, map(headings.analyte, texts))) > 1
    )


def _stacks_on(line: PdfLine, stacks: list[list[Word]], headings: Headings) -> bool:
    """Whether a line is more of the headings, and no title, detail or result."""
    texts = [phrase.text for phrase in line.phrases]
    if any(map(has_label, texts)) or (is_figure(texts[-1]) and len(texts[-1]) < 7):
        return False
    if any(map(is_figure, texts)) and any(map(is_any_unit, texts)):
        return False
    first, leftmost = line.phrases[0], stacks[0][0]
    roles = [_role(text, headings) for text in texts]
    if any(role in SAMPLE_ROLES for role in roles[:-1]) and not _is_under(line.phrases, stacks):
        return False
    if first.left < leftmost.right and len(texts) == 1:
        return bool(_role(first.text, headings) == "analyte")
    if first.right < leftmost.left:
        return roles[0] == "analyte"
    return not any(map(is_moment, texts)) and not (
        headings.analyte(texts[0]) and first.left < leftmost.right
    )


def _is_under(phrases: Sequence[Word], stacks: list[list[Word]]) -> bool:
    """Whether each phrase stands over or under just one heading."""
    return all(sum(phrase.overlap(stack[0]) > 0 for stack in stacks) == 1 for phrase in phrases)


def _stack(phrase: Word, stacks: list[list[Word]]) -> None:
    """A phrase over several headings, such as `Limits` over `Low` and `High`, is part of each."""
    under = [stack for stack in stacks if phrase.overlap(stack[0]) > 0]
    if len(under) > 1:
        widest = max(under, key=lambda stack: phrase.overlap(stack[0]))
        covered = [s for s in under if phrase.overlap(s[0]) > (s[0].right - s[0].left) / 3]
        for stack in covered or [widest]:
            stack.append(phrase._replace(left=stack[0].left, right=stack[0].right))
    elif under:
        under[0].append(phrase)
    else:
        stacks.append([phrase])
        stacks.sort(key=lambda stack: stack[0].left)


def _column(stack: list[Word], headings: Headings) -> PdfColumn:
    """The role is the whole heading's, or else that of one of its lines."""
    parts = sorted(stack, key=lambda word: word.top)
    box = reduce(Word.joined, parts)
    named = [part.text for part in parts if not (is_any_unit(part.text) and stack[1:])]
    named = [text for text in named if not is_placeholder(text)]
    units = [part.text.strip("()[]") for part in parts if stack[1:] and is_any_unit(part.text)]
    name = " ".join(named)
    unit = " ".join(filter(None, [multiplier_in(name), *(units or [split_unit(name)[1]])]))
    details = {"unit": unit} if unit else {}
    if role := _role(name, headings):
        return PdfColumn(box, role, details=details)
    if headings.analyte(name):
        return PdfColumn(box, "", caption=name, details=details)
    for text in named:
        rest = " ".join(other for other in named if other != text)
        role = _role(text, headings)
        is_another = role == "value" and heads_no_results(rest)  # `Guideline` over `Value`.
        if role and role not in SAMPLE_ROLES and not is_another:
            return PdfColumn(box, role, caption=rest, details=details)
    return PdfColumn(box, "", caption=name, details=details)


def _with_analytes_across(columns: list[PdfColumn], headings: Headings) -> list[PdfColumn]:
    """Where each row is a sample, a column headed `BOD (mg/L)` holds that analyte's results."""
    roles = {column.role for column in columns}
    if "analyte" in roles or columns[0].role not in NAMING_ROLES | DATE_ROLES:
        return columns
    return [
        replace(column, role="value", details=column.details | {"analyte": column.caption})
        if not column.role and (headings.analyte(column.caption) or column.details)
        else column
        for column in columns
    ]


def _with_names(columns: list[PdfColumn], headings: Headings) -> list[PdfColumn]:
    """One column names the analytes, though it may have no heading, or their group's."""
    if named := [column for column in columns if column.role == "analyte"]:
        best = named[headings.roles([column.box.text for column in named]).get("analyte", [0])[0]]
        return [replace(c, role="context") if c in named and c is not best else c for c in columns]
    first = columns[0]
    if first.role in NAMING_ROLES | DATE_ROLES:
        return columns
    if not first.role:
        return [replace(first, role="analyte"), *columns[1:]]
    unheaded = first.box._replace(text="", left=-1e6, right=first.box.left - 4 * first.box.em)
    return [PdfColumn(unheaded, "analyte"), *columns]


def head_at(lines: Sequence[PdfLine], at: int, earliest: int, headings: Headings) -> Head | None:
    """The head whose main line is at a position, if that is a line of headings."""
    if not _is_heading_line(lines[at], headings):
        return None
    stacks = [[word] for word in _headings_on(lines[at], headings)]
    ends = []
    for step in (-1, 1):
        end = at
        while earliest <= end + step < len(lines) and abs(end - at) < _MOST_STACKED:
            line = lines[end + step]
            if line.distance(lines[end]) > _STACKED or not _stacks_on(line, stacks, headings):
                break
            for phrase in line.phrases:
                _stack(phrase, stacks)
            end += step
        ends.append(end)
    columns = _with_analytes_across([_column(stack, headings) for stack in stacks], headings)
    return Head(tuple(_with_names(columns, headings)), range(ends[0], ends[1] + 1))

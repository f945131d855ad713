"""The head of a table: its columns, found from one line of headings and those stacked on it.

                       Report
Parameter    Result    Limit    Units
"""

from collections.abc import Iterator, Sequence
from functools import reduce

from lab.reading.certificates.columns import (
    LIMIT_AND_UNIT,
    Head,
    PdfColumn,
    column_role,
    columns_of,
)
from lab.reading.certificates.labels import has_label, names_on
from lab.reading.certificates.wording import (
    has_a,
    is_figure,
    is_moment,
    is_placeholder,
)
from lab.reading.files.pdf_lines import PdfLine, Word
from lab.reading.layouts.headings import DATE_ROLES, NAMING_ROLES, SAMPLE_ROLES, Headings
from lab.reading.parsing.values import is_any_unit
from lab.vocabulary import says

_STACKED = 1.8
"""The lines of one heading are at most this many ems apart."""
_HALF_A_LINE = 0.9
_MOST_STACKED = 3
_BESIDE_RESULTS = {"analyte", "unit", "limit", "flag", "method", "label", "sample"}


def _parted(words: Sequence[Word], headings: Headings) -> list[Word] | None:
    """Words as the fewest headings that all have roles: `Result Qual` is two."""
    for count in range(len(words), 0, -1):
        first = reduce(Word.joined, words[:count])
        if column_role(first.text, headings):
            rest = _parted(words[count:], headings) if words[count:] else []
            if rest is not None:
                return [first, *rest]
    return None


def _headings_on(line: PdfLine, headings: Headings) -> Iterator[Word]:
    for phrase in line.phrases:
        words = line.words_of(phrase)
        parts = _parted(words, headings) if 1 < len(words) < 5 and line.phrases[1:] else None
        roles = {column_role(part.text, headings) for part in parts or ()}
        yield from parts if parts and not roles & (SAMPLE_ROLES | {"analyte"}) else [phrase]


def _is_heading_line(line: PdfLine, headings: Headings) -> bool:
    texts = [word.text for word in _headings_on(line, headings)]
    roles = [column_role(text, headings) for text in texts]
    if roles == [LIMIT_AND_UNIT]:
        return True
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


def _with_upper_halves(lines: Sequence[PdfLine], at: int) -> PdfLine:
    """A line, with the tops of any two-line headings beside which it is centred."""
    line = lines[at]
    if not at or line.distance(lines[at - 1]) > _HALF_A_LINE:
        return line
    both = sorted(lines[at - 1].words + line.words, key=lambda word: word.left)
    return PdfLine(line.number, tuple(both))


def _is_a_title(texts: Sequence[str], headings: Headings) -> bool:
    """As `Dissolved Metals` is, even where it is centred right above the headings."""
    is_long = len(texts) == 1 and len(texts[0].split()) > 3
    is_about = any(has_a(texts[0], topic) for topic in ("group", "control_report", "summary"))
    is_control = len(texts) == 1 and says(texts[0], "control_title")
    is_titled = is_long or is_about or is_control or says(texts[0], "results_title")
    return is_titled and not column_role(texts[0], headings) and not headings.analyte(texts[0])


def _stacks_on(line: PdfLine, stacks: list[list[Word]], headings: Headings) -> bool:
    """Whether a line is more of the headings, and no title, detail or result."""
    texts = [phrase.text for phrase in line.phrases]
    if any(has_label(text) and not is_placeholder(text) for text in texts):
        return False
    if any(is_figure(text) and (len(text) < 7 or not text.isdecimal()) for text in texts):
        return False
    if _is_a_title(texts, headings):
        return False
    if any(map(is_moment, texts)) or names_on(line, headings)[0]:
        return False
    labels = (p for p in line.phrases[:-1] if column_role(p.text, headings) in SAMPLE_ROLES)
    if not all(any(_are_one(p, stack, headings) for stack in stacks) for p in labels):
        return False
    return _may_lead(line, stacks[0][0], headings)


def _may_lead(line: PdfLine, leftmost: Word, headings: Headings) -> bool:
    """Whether a line's first phrase is clear of the first column, or else could head that."""
    first = line.phrases[0]
    if first.left >= leftmost.right or column_role(first.text, headings) == "analyte":
        return True
    if first.right < leftmost.left or headings.analyte(first.text) or not line.phrases[1:]:
        return False
    return _are_one(first, [leftmost], headings) or len(first.text) < 5


def _are_one(phrase: Word, stack: list[Word], headings: Headings) -> bool:
    """Whether a phrase and the heading that it stands over or under have a role together."""
    whole = " ".join(word.text for word in sorted([phrase, *stack], key=lambda word: word.top))
    whole = " ".join(word for word in whole.split() if not is_placeholder(word))
    return phrase.overlap(stack[0]) > 0 and bool(column_role(whole, headings))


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


def _head_without_headings(lines: Sequence[PdfLine], at: int, headings: Headings) -> Head | None:
    """Where only the samples' names head the results, and their label stands over the units.

                  Lab Number:    3912345.1    3912345.2
    Total Zinc           g/m³    0.215        0.087
    """
    label, *names = lines[at].phrases
    if not names or column_role(label.text, headings) not in NAMING_ROLES:
        return None
    for line in lines[at + 1 : at + 3]:  # A group's title may come first.
        if len(line.phrases) == len(names) + 2:
            name, unit, *figures = line.phrases
            pairs = zip((unit, *figures), (label, *names), strict=True)
            is_under = all(each.overlap(over) > 0 for each, over in pairs)
            if is_under and headings.analyte(name.text) and is_any_unit(unit.text):
                columns = PdfColumn(name._replace(text=""), "analyte"), PdfColumn(label, "unit")
                return Head(columns, range(at + 1, at + 1))
        if line.phrases[1:]:
            break
    return None


def head_at(lines: Sequence[PdfLine], at: int, earliest: int, headings: Headings) -> Head | None:
    """The head whose main line is at a position, if that is a line of headings."""
    readings = {lines[at], _with_upper_halves(lines, at)}
    if not any(_is_heading_line(line, headings) for line in readings):
        return _head_without_headings(lines, at, headings)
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
    return Head(columns_of(stacks, headings), range(ends[0], ends[1] + 1))

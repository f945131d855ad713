"""Which column each phrase of a table's rows is in, however the columns are aligned.

A phrase belongs to the heading that it stands under. Those under none, as a figure set to the
right of a wide column is, go with the phrases above and below them, or else to the one column
beside them that is still empty. What that leaves open is not guessed.
"""

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import chain

from lab.reading.certificates.columns import Head, PdfColumn
from lab.reading.certificates.wording import is_figure, is_moment
from lab.reading.files.pdf_lines import PdfLine, Word
from lab.reading.parsing.figures import NUMBER
from lab.reading.parsing.values import is_any_unit

Placed = dict[PdfColumn | None, list[Word]]
"""A line's phrases by column. Under None are those whose column cannot be told."""

_HOLD_NO_NUMBERS = ("analyte", "unit", "flag", "analysed", "other_date", "cas", "date")
_SIGNS = ("<", ">", "≤", "≥")


def _under(phrase: Word, head: Head) -> list[PdfColumn]:
    """The headings that a phrase stands under, the one that it shares most with first."""
    columns = [column for column in head.columns if phrase.overlap(column.box) > 0]
    return sorted(columns, key=lambda column: -phrase.overlap(column.box))


def _is_name(phrase: Word, head: Head) -> bool:
    """A long name runs on under the next heading."""
    first = head.columns[0]
    return first.role == "analyte" and phrase.left < first.box.right


def _cells_on(line: PdfLine, head: Head) -> Iterator[Word]:
    """A line's phrases, parted where close columns have run together, as in `0.50 mg/L`."""
    for phrase in line.phrases:
        words = line.words_of(phrase)
        if len(_under(phrase, head)) < 2 or _is_name(phrase, head) or not words:
            yield phrase
            continue
        cell = words[0]
        for word in words[1:]:
            mine, its = _under(cell, head)[:1], _under(word, head)[:1]
            if mine and its and mine != its and cell.text not in _SIGNS:
                yield cell
                cell = word
            else:
                cell = cell.joined(word)
        yield cell


def _fits(phrase: Word, column: PdfColumn) -> bool:
    if phrase.text in _SIGNS:
        return column.role in ("value", "flag", "limit")
    if NUMBER.fullmatch(phrase.text.lstrip("<>≤≥ ")):
        return column.role not in _HOLD_NO_NUMBERS
    if column.role == "unit" and is_figure(phrase.text):
        return is_any_unit(phrase.text)
    return column.role != "value" or not is_moment(phrase.text)


def _bands(phrases: Sequence[Word]) -> list[list[Word]]:
    """Phrases that stand over one another."""
    bands: list[list[Word]] = []
    right = -1e9
    for phrase in sorted(phrases, key=lambda phrase: phrase.left):
        if phrase.left >= right:
            bands.append([])
        bands[-1].append(phrase)
        right = max(right, phrase.right)
    return bands


def _neighbours(band: list[Word], head: Head) -> list[PdfColumn]:
    """The columns on either side that could hold a band, the nearer first."""
    box = reduce(Word.joined, band)
    before = [column for column in head.columns if column.box.left <= box.left][-1:]
    after = [column for column in head.columns if column.box.left > box.left][:1]
    fitting = (c for c in before + after if all(_fits(phrase, c) for phrase in band))
    return sorted(fitting, key=lambda column: -box.overlap(column.box))


def _for_words(
    band: list[Word], beside: list[PdfColumn], empty: list[PdfColumn]
) -> PdfColumn | None:
    """The column of a band with no figure: a sign, a unit, a flag, or more of the name."""
    if all(phrase.text in _SIGNS for phrase in band):
        return max(beside, key=lambda column: column.box.left, default=None)
    by_role = {column.role: column for column in reversed(beside)}
    if "unit" in by_role and any(is_any_unit(phrase.text) for phrase in band):
        return by_role["unit"]
    if "flag" in by_role and all(len(phrase.text) < 8 for phrase in band):
        return by_role["flag"]
    results = [column for column in beside if column.role == "value"]
    behind = [column for column in results if column.box.left <= band[0].left]
    spare = [column for column in empty if column.role != "value"]
    if behind and not any(len(phrase.text) > 7 for phrase in band):
        return behind[0]
    return next(iter(spare), None) or by_role.get("analyte") or next(iter(beside), None)


def _abuts(phrase: Word, column: PdfColumn) -> bool:
    return phrase.overlap(column.box) > -phrase.em


def _place_bands(bands: list[list[Word]], head: Head, found: dict[Word, PdfColumn]) -> None:
    """Figures go to the only empty column beside them, which may settle their neighbours too."""

    def empty_beside(band: list[Word]) -> list[PdfColumn]:
        filled = {column for phrase, column in found.items() if is_figure(phrase.text)}
        return [column for column in _neighbours(band, head) if column not in filled]

    figures = [band for band in bands if any(is_figure(phrase.text) for phrase in band)]
    waiting = list(figures) if head.having("value") else []
    while settled := next((band for band in waiting if len(empty_beside(band)) == 1), None):
        found.update(dict.fromkeys(settled, empty_beside(settled)[0]))
        waiting.remove(settled)
    for band in waiting:
        beside = empty_beside(band) or [c for c in _neighbours(band, head) if _abuts(band[0], c)]
        if beside and not any(column.role == "value" for column in beside):
            found.update(dict.fromkeys(band, beside[0]))
    for band in bands:
        beside = _neighbours(band, head)
        empty = [column for column in beside if column not in found.values()]
        if band not in figures and (column := _for_words(band, beside, empty)):
            found.update(dict.fromkeys(band, column))


def _under_headings(row: list[Word], head: Head) -> Iterator[tuple[Word, PdfColumn]]:
    """A number under `Notes` is a footnote's, unless it could be the row's result."""
    results = head.having("value")
    has_result = any(is_figure(p.text) and p.overlap(c.box) > 0 for p in row for c in results)
    for phrase in row:
        under = [head.columns[0]] if _is_name(phrase, head) else _under(phrase, head)
        is_note = has_result and [column.role for column in under] == ["flag"]
        if fitting := [column for column in under if is_note or _fits(phrase, column)]:
            yield phrase, fitting[0]


def place(lines: Sequence[PdfLine], head: Head) -> list[Placed]:
    """The cells of some lines of one table."""
    rows = [list(_cells_on(line, head)) for line in lines]
    phrases = [phrase for row in rows for phrase in row]
    found = dict(chain.from_iterable(_under_headings(row, head) for row in rows))
    loose = []
    for band in _bands([phrase for phrase in phrases if phrase not in found]):
        box = reduce(Word.joined, band)
        above = {column for phrase, column in found.items() if phrase.overlap(box) > 0}
        fitting = [column for column in above if all(_fits(phrase, column) for phrase in band)]
        if len(fitting) == 1:
            found.update(dict.fromkeys(band, fitting[0]))
        else:
            loose.append(band)
    _place_bands(loose, head, found)
    placed: list[Placed] = [{} for _ in rows]
    for row, cells in zip(rows, placed, strict=True):
        for phrase in row:
            cells.setdefault(found.get(phrase), []).append(phrase)
    return placed

"""A row's cells as results: one for each column of results, with the cells that serve it."""

import re
from collections.abc import Iterable, Iterator

from lab.common.advice import IN_A_PROFILE
from lab.common.problems import InputError
from lab.reading.certificates.columns import LIMIT_AND_UNIT, Head, PdfColumn
from lab.reading.certificates.wording import heads_no_results, is_figure, value_and_flags
from lab.reading.certificates.wrapping import PdfRow
from lab.reading.files.pdf_lines import Word
from lab.reading.layouts.headings import Headings
from lab.reading.layouts.table import joined
from lab.reading.parsing.figures import NUMBER
from lab.reading.parsing.values import is_any_unit

Entry = dict[str, str]
"""One result's text, by role."""

_FLAG = re.compile(r"\b[A-Z][A-Z\d]*\b|[<>]")
"""Among raised marks, a flag such as `DLM`. A digit or a small letter points to a footnote."""
_FOOTNOTE = re.compile(r"\(\d\d?\)|\[\d\d?\]")
"""As in `120 (1)`."""


def _serving(sample: PdfColumn, role: str, head: Head) -> list[PdfColumn]:
    """Of a role's columns, those after a sample, or those before it if they lead the samples.

    A limit may serve several samples, but a flag belongs only to the one beside it.
    """
    samples = head.having("value")
    if len(samples) == 1:
        return head.having(role)
    order = [column for column in head.columns if column.role in ("value", role)]
    if order[0].role == role:
        order.reverse()
    serving: list[PdfColumn] = []
    for column in order[order.index(sample) + 1 :]:
        if column.role == role:
            serving.append(column)
        elif serving or role == "flag":
            break
    return serving


def _limits(row: PdfRow, columns: list[PdfColumn], headings: Headings) -> Entry:
    """The reporting limit comes before the detection limit, as it does in a sheet."""
    ranked = headings.roles([column.box.text for column in columns]).get("limit", [])
    unranked = [number for number in range(len(columns)) if number not in ranked]
    best_first = [columns[number] for number in unranked + ranked if row.text(columns[number])]
    if not best_first:
        return {}
    return {"limit": row.text(best_first[0]), "limit_unit": best_first[0].details.get("unit", "")}


def _beside(row: PdfRow, sample: PdfColumn, head: Head, headings: Headings) -> Entry:
    entry: Entry = {}
    for role in dict.fromkeys(column.role for column in head.columns):
        columns = _serving(sample, role, head) if role not in ("", "value") else []
        texts = [text for column in columns if (text := row.text(column))]
        if role == "limit":
            entry |= _limits(row, columns, headings)
        elif role == LIMIT_AND_UNIT and texts:
            limit = NUMBER.match(texts[0])
            entry["limit"] = limit[0] if limit else ""
            entry["unit"] = texts[0].removeprefix(entry["limit"]).strip()
        elif texts:
            entry[role] = joined(*texts) if role in ("flag", "context") else texts[0]
    return entry


def refuse_struck(phrases: Iterable[Word]) -> None:
    if struck := [phrase.text for phrase in phrases if phrase.struck]:
        raise InputError(f'"{struck[0]}" has a line through it, so it may have been withdrawn')


def _check(row: PdfRow, head: Head) -> None:
    """Refuse a row of which anything could be taken for what it is not."""
    if row.doubt:
        raise InputError(row.doubt)
    if cut := [row.text(each) for each in head.having("analyte") if row.text(each).endswith(",")]:
        raise InputError(f'the rest of the name "{cut[0]}" was not found')
    if lost := row.cells.get(None):
        raise InputError(f'it is not clear which column "{lost[0].text}" is in')
    for column in head.having("value"):
        texts = (phrase.text for phrase in row.cells.get(column, ()))
        figures = [text for text in texts if NUMBER.search(text) and is_figure(text)]
        if len([text for text in figures if not _FOOTNOTE.fullmatch(text)]) > 1:
            raise InputError(
                f'both "{figures[0]}" and "{figures[1]}" stand where one result should'
            )
    is_open = head.names_samples or len(head.having("value")) != 1 or not head.having("analyte")
    for column in head.having(""):
        if is_open and is_figure(row.text(column)) and not heads_no_results(column.box.text):
            raise InputError(
                f'it is not clear whether the column "{column.box.text}" holds results; name its '
                "role " + IN_A_PROFILE
            )


def entries_of(
    row: PdfRow, head: Head, unit: str, headings: Headings
) -> Iterator[tuple[int, Entry]]:
    """A row's results, each after its column's number. Beside others, an empty cell is none.

    `unit` is one that a line above has given.
    """
    _check(row, head)
    samples = head.having("value")
    is_side_by_side = len(head.having("analyte")) == len(samples)
    whose = (each.details.keys() - {"unit"} for each in samples if row.text(each))
    if len(samples) > 1 and not (is_side_by_side or all(whose)):
        raise InputError("there are several columns of results, and it is not clear whose each is")
    for number, sample in enumerate(samples):
        entry = _beside(row, sample, head, headings)
        value, flags = value_and_flags(row.text(sample))
        raised = " ".join(phrase.raised for phrase in row.cells.get(sample, ()))
        entry["flag"] = joined(flags, *_FLAG.findall(raised), entry.get("flag", ""))
        if not (value or entry["flag"]) and len(samples) > 1:
            continue
        headed = sample.details.get("unit", "")
        if headed and entry.get("unit") and not is_any_unit(headed):
            raise InputError(f'the heading "{sample.box.text}" may change the unit')
        if headed and unit and headed != unit and not entry.get("unit"):
            raise InputError(f'the unit is given as both "{headed}" and "{unit}"')
        yield number, sample.details | entry | {"value": value}


def figures_passed_over(row: PdfRow, head: Head) -> Iterator[str]:
    """For each of a row's figures that is part of no result, the reason."""
    for column in head.having("", "ignore") if head.having("value") else head.columns:
        if is_figure(row.text(column)):
            yield f'figures in the column "{column.box.text}"'

"""The rows of a list that are about nobody: totals, and what a printed report puts on each page."""

import re

import numpy as np

from lab.common.text import words
from lab.list_forms import ListForm
from lab.reading.cells.row_filter import RowFilter
from lab.reading.columns import Column, Mask, combine
from lab.reading.files.grid import Grid
from lab.reading.list_headers import ListSheet
from lab.vocabulary import says

_TOTAL = "(sub|sous)?(totals?|totaux)"
_SUMMARY = re.compile(
    rf"(.+ )?{_TOTAL}( (for|of|pour|du|de|des) .+)?( \d+)*"
    rf"|(.+ )?{_TOTAL}( (general|billed|usage|consumption|active))*"
    r"( (accounts|customers|records|meters|comptes|clients|abonnes))?( \d+)*"
    r"|((number|no|nombre) (of|de|d) \w+|\w+ count|\d+ (accounts|customers|records|comptes))( \d+)*"
)
"""For the `words` of a cell.

>>> cells = ["Total accounts: 5", "Cycle 2 Subtotal", "Total for IND", "12 records", "Total Oil"]
>>> [bool(_SUMMARY.fullmatch(words(cell))) for cell in cells]
[True, True, True, True, False]
"""
_FURNITURE = re.compile(
    r"page \d+( (of|de|sur))?( \d+)?|end of report|fin du rapport|continued"
    r"|(printed|run date|report date|generated|imprime|edite)( .+)?"
)
"""For the `words` of a cell.

>>> cells = ["Page 2 of 7", "Printed 12/18/2026", "Page Foods"]
>>> [bool(_FURNITURE.fullmatch(words(cell))) for cell in cells]
[True, True, False]
"""


def skip_non_rows(
    form: ListForm, sheet: ListSheet, body: Grid, cells: dict[str, Column[str]], rows: RowFilter
) -> None:
    """Set them aside, each with its reason. `cells` holds each role's column."""
    matched = [number for number, role in enumerate(sheet.roles) if role]
    for headings in sheet.heading_rows if matched else ():
        again = [body.column(number).where(headings[number].__eq__) for number in matched]
        rows.skip(np.all(again, axis=0), "the headings again")
    if form.key:
        _skip_by_label(form, sheet, body, cells, rows)
    lacks = [~_filled(body, *(cells[role] for role in group)) for group in form.required]
    if np.any(lacks):  # Such as `Average,,1250`.
        is_statistic = body.column(0).where(lambda cell: says(cell, "statistic"))
        rows.skip(np.any(lacks, axis=0) & is_statistic, "a summary row")


def _skip_by_label(
    form: ListForm, sheet: ListSheet, body: Grid, cells: dict[str, Column[str]], rows: RowFilter
) -> None:
    """A row's label is its key, or where that is blank, its first cell with any letters."""
    sure = (cells[role] for role, column in form.columns.items() if column.never_in_totals)
    key = cells[form.key]
    in_doubt = ~_filled(body, *sure) & key.where(lambda cell: cell not in form.real_keys)
    if not in_doubt.any():
        return
    columns = [body.column(number) for number in range(body.width)]
    labels = key if all(key.values) else combine(_label, key, *columns).merged()
    titles = {cell for row in sheet.titles for cell in row if " " in cell}
    reasons = labels.map(lambda label: _reason(label, titles))
    for reason in dict.fromkeys(filter(None, reasons.values)):
        rows.skip(in_doubt & reasons.where(reason.__eq__), reason)
    if sum(map(bool, sheet.header)) > 2:  # Such as `Cycle: 2`, over a group of rows.
        is_alone = np.sum([column.where(bool) for column in columns], axis=0) == 1
        is_text = labels.where(lambda label: " " in label or ":" in label)
        rows.skip(in_doubt & is_alone & is_text, "a line of text")


def _label(key: str, *cells: str) -> str:
    return key or next((cell for cell in cells if any(map(str.isalpha, cell))), "")


def _reason(label: str, titles: set[str]) -> str:
    if len(label) > 2 and not words(label):
        return "a ruled line"
    if _SUMMARY.fullmatch(said := words(label)):
        return "a summary row"
    return "a page's heading or foot" if label in titles or _FURNITURE.fullmatch(said) else ""


def _filled(body: Grid, *columns: Column[str]) -> Mask:
    """The rows with something in any of the columns."""
    filled = np.zeros(len(body.cells), bool)
    for column in columns:
        filled |= column.where(bool)
    return filled

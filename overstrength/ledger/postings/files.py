"""A batch as the file that a billing system reads, as a workbook, and as JSON."""

import csv
import io
from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from decimal import Decimal

from lab import InputError
from overstrength.ledger.postings.batches import Batch
from overstrength.ledger.postings.layout import PostingColumn, PostingLayout, date_text
from overstrength.ledger.postings.rows import PostedRow
from overstrength.spreadsheets import Cell, cell_text, inert, is_harmless, workbook

_TYPED_BY_USERS = ("name", "description")


def by_hand_batch(batch: Batch) -> Batch:
    """What is left to enter by hand, in the columns of `export billing`."""
    return Batch(batch.number, PostingLayout(), batch.by_hand)


def cells_of(batch: Batch, row: PostedRow) -> list[Cell]:
    return [_cell(batch, row, column) for column in batch.layout.columns]


def _cell(batch: Batch, row: PostedRow, column: PostingColumn) -> Cell:
    is_rate = row.rate is not None
    match column.holds:
        case "text":
            return column.text
        case "batch":
            return batch.number
        case "unit":
            return batch.layout.rate_unit if is_rate else None
        case "amount":  # Beside a rate, it would be charged twice.
            return None if is_rate else row.amount
        case "surcharge":
            return row.amount if is_rate else None
    cell: Cell = getattr(row, column.holds)
    if isinstance(cell, date) and batch.layout.date_form:
        return date_text(cell, batch.layout.date_form)
    return cell


def batch_text(batch: Batch) -> str:
    """It has no byte order mark, which a billing system would read as part of the first cell."""
    _refuse_formulas(row.account for row in batch.rows)
    layout, text = batch.layout, io.StringIO()
    columns = layout.columns
    writer = csv.writer(text, delimiter=layout.separator, lineterminator="\n")
    if layout.has_headings:
        writer.writerow(layout.header)
    for row in batch.rows:
        writer.writerow(_text(_cell(batch, row, column), column, layout) for column in columns)
    return text.getvalue()


def _text(cell: Cell, column: PostingColumn, layout: PostingLayout) -> str:
    if column.holds in _TYPED_BY_USERS:
        return inert(cell)
    if isinstance(cell, Decimal) and layout.decimal_comma:
        return cell_text(cell).replace(".", ",")
    return cell_text(cell)


def _refuse_formulas(accounts: Iterable[str]) -> None:
    """An apostrophe would make such a number safe, and also make it nobody's."""
    for account in accounts:
        if not is_harmless(account):
            raise InputError(
                f'the account number "{account}" would run as a formula if a spreadsheet opened '
                "this as text, and it must not be altered; take the batch as an Excel file"
            )


def batch_workbook(batch: Batch) -> bytes:
    header = batch.layout.header if batch.layout.has_headings else []
    rows = [cells_of(batch, row) for row in batch.rows]
    return workbook({f"Batch {batch.number}": (header, rows)})


def batch_records(batch: Batch) -> list[dict[str, Cell]]:
    """For scripts, which get the usual keys and ISO dates whatever the layout says."""
    usual = replace(batch, layout=replace(batch.layout, chosen_columns=(), date_form=""))
    header = usual.layout.header
    return [dict(zip(header, cells_of(usual, row), strict=True)) for row in batch.rows]

"""Text with commas, semicolons, tabs or bars between its fields."""

import csv
import io
import re
from collections import Counter
from itertools import islice

import pandas as pd

from lab.common.problems import InputError
from lab.reading.columns import Column
from lab.reading.files.far_cells import far_doubts, without_far_cells
from lab.reading.files.grid import (
    HEAD,
    Grid,
    check_shape,
    raw_columns,
    tidy_cells,
    with_empty_columns,
)
from lab.reading.files.long_cells import too_long
from lab.reading.parsing.figures import Writing
from lab.records import Source

_SEPARATORS = "\t;|,"
_AS_TEXT = re.compile(r'^="(.*)"$')
"""As some exports write `="007"`, so that Excel keeps the zeros."""
_OPENING = 200_000
_BARE_COMMA = re.compile(r",(?![ \d])")
"""A comma that is neither a decimal mark nor that of a sentence.

>>> [len(_BARE_COMMA.findall(text)) for text in ("ICP,,0.5,mg/L,D", "1,2,3-TCP, as is")]
[3, 0]
"""


def _unclosed(row: int) -> InputError:
    return InputError(f'a quotation mark (") in row {row} is never closed')


def _records(text: str, separator: str, most: int | None = None) -> list[list[str]]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    try:
        return list(islice(reader, most))
    except csv.Error:  # A field is past the module's own limit.
        raise (_unclosed(reader.line_num) if '"' in text else too_long()) from None


def _separator(opening: str) -> str:
    r"""The one that the file declares, or else the one that best splits its rows into a table.

    >>> _separator("sep=|\na,b"), _separator("Site;BOD;TSS\nMH-1;1,5;2,5")
    ('|', ';')
    """
    if declared := re.match(rf'"?sep=([{_SEPARATORS}])"?[\r\n]', opening, re.IGNORECASE):
        return declared[1]

    def merit(separator: str) -> tuple[int, int]:
        # Decimal commas split rows too, but leave the true separator inside the fields.
        widths: Counter[int] = Counter()
        for record in _records(opening[: csv.field_size_limit()], separator, HEAD):
            if len(record) > 1:
                clean = not any(other in field for field in record for other in "\t;")
                if separator == ";" and len(_BARE_COMMA.findall(" ".join(record))) > 2:
                    clean = False
                widths[len(record)] += 2 if clean else 1
        return sum(widths.values()), max(widths.values(), default=0)

    return max(_SEPARATORS, key=merit)


def _columns(text: str, separator: str, width: int) -> list[Column[str]]:
    """pandas is fast, but needs the width. A spare column shows whether any row is longer."""
    try:
        # Speed: saves 1.3 s over the csv module, which is left to read ragged files.
        frame = pd.read_csv(
            io.BytesIO(text.encode(errors="replace")),
            sep=separator,
            header=None,
            names=range(width + 1),
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        )
        if not frame[width].to_numpy().any():
            return [Column.of_shared(frame[number].to_numpy()) for number in range(width)]
    except pd.errors.ParserError as error:
        if unclosed := re.search(r"EOF inside string starting at row (\d+)", str(error)):
            # pandas counts from 0: "EOF inside string starting at row 1" is about our row 2.
            raise _unclosed(int(unclosed[1]) + 1) from None
    return raw_columns(_records(text, separator))


def _check_quotes(columns: list[Column[str]], separator: str) -> None:
    """Refuse a cell that has swallowed whole rows because its quotation mark is not closed.

    Such a cell has a later line with a digit and a whole row's separators: `MH-2,BOD,900`.
    """

    def holds_rows(cell: str) -> bool:
        lines = re.split(r"[\r\n]", cell)[1:] if separator in cell else []
        full = (line for line in lines if line.count(separator) >= max(1, len(columns) - 1))
        return any(re.search(r"\d", line) for line in full)

    for column in columns:
        if (swallowed := column.where(holds_rows)).any():
            raise _unclosed(int(swallowed.argmax()) + 1)


def delimited_grid(source: Source, text: str) -> Grid:
    text = text.replace("\0", "")
    separator = _separator(text[:_OPENING])
    fields = [len(record) for record in _records(text[:_OPENING], separator, HEAD)]
    width = max([1, *fields])
    check_shape(text.count("\n") or text.count("\r"), width)
    columns = _columns(text, separator, width) if text and not text.isspace() else []
    if '"' in text:  # Speed: saves 45 ms.
        _check_quotes(columns, separator)
        if '="' in text:  # Speed: saves 120 ms.
            columns = [column.map(lambda cell: _AS_TEXT.sub(r"\1", cell)) for column in columns]
    cells, far = without_far_cells(tidy_cells(columns))
    warnings = tuple(f"{source.at()}: {doubt}" for doubt in far_doubts(far))
    return Grid(
        source,
        with_empty_columns(cells),
        Writing(separator),
        fields,
        warnings=warnings,
        far_cells=far,
    )

"""Cells by the names that a spreadsheet gives them. Rows and columns are counted from 0."""

from collections.abc import Sequence

from lab.reading.figure_count import column_letters

CellAt = tuple[int, int]
"""A row and a column."""

_MOST_NAMED = 5


def column_number(letters: str) -> int:
    """
    >>> column_number("A"), column_number("AB")
    (0, 27)
    """
    number = 0
    for letter in letters:
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1


def address(cell: CellAt) -> str:
    """
    >>> address((5, 1))
    'B6'
    """
    row, column = cell
    return f"{column_letters(column)}{row + 1}"


def some_of(noun: str, names: Sequence[str]) -> str:
    """The first few of some places.

    >>> some_of("row", ["6"]), some_of("column", "ABCDEFG")
    ('row 6', 'columns A, B, C, D, E and 2 more')
    """
    if len(names) == 1:
        return f"{noun} {names[0]}"
    named = f"{noun}s {', '.join(names[:_MOST_NAMED])}"
    rest = len(names) - _MOST_NAMED
    return f"{named} and {rest:,} more" if rest > 0 else named

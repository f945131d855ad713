"""What a lab says of a result in flags and comments, which is kept with it and pointed out."""

from collections.abc import Iterator
from operator import attrgetter

import numpy as np

from lab.analytes import analyte_name
from lab.common.text import excerpt, words
from lab.names import kind_in
from lab.reading.cells.scales import Measurement
from lab.reading.columns import Column, Mask, Positions, combine
from lab.reading.layouts.table import RoleTable
from lab.reading.parsing.values import SEVERAL
from lab.records import Source
from lab.vocabulary import mentions, says

_MOST_LISTED = 10
_MOST_NAMES = 3


def _comments(remark: str, status: str) -> str:
    """A row's comments, with its status if that is not final.

    >>> _comments("Grab taken instead|n/a", "Preliminary")
    'Grab taken instead; status Preliminary'
    """
    said = [text for text in remark.split(SEVERAL) if words(text) and not says(text, "harmless")]
    said += (f"status {text}" for text in status.split(SEVERAL) if mentions(text, "not_final"))
    return "; ".join(dict.fromkeys(said))


def _commented(measurement: Measurement, comments: str) -> Measurement:
    """A comment such as `not detected` adds nothing to a non-detect."""
    says_the_same = measurement.qualifier == "<" and says(comments, "below")
    return measurement.remarking(comments) if comments and not says_the_same else measurement


def with_comments(
    table: RoleTable, kept: Mask, measurements: Column[Measurement]
) -> Column[Measurement]:
    """The measurements of the rows `kept`, with their comments after their flags' remarks."""
    comments = combine(_comments, table["remark"], table["status"]).merged().only(kept)
    if not any(comments.values):
        return measurements
    return combine(_commented, measurements, comments)


def _warning(remarks: str, measurements: Column[Measurement], at: Positions, row: str) -> str:
    names = list(dict.fromkeys(analyte_name(each.analyte) for each in measurements.at(at)))
    what = ", ".join(names[:_MOST_NAMES]) + (" and others" if names[_MOST_NAMES:] else "")
    where = row if len(at) == 1 else f"{len(at):,} results, from {row}"
    caution = " (a remark does not change a sample's kind)" if kind_in(remarks) else ""
    return f"remark on {what} ({where}): {excerpt(remarks)}{caution}"


def remarked(measurements: Column[Measurement], rows: Positions, source: Source) -> Iterator[str]:
    """A warning for each distinct remark. `rows` numbers the measurements as their file does."""
    if not any(map(attrgetter("remarks"), measurements.values)):
        return
    remarks = measurements.map(attrgetter("remarks")).merged()
    said = [(code, text) for code, text in enumerate(remarks.values) if text]
    said.sort(key=lambda remark: len(remark[1]))  # Long ones are mostly a lab system's own notes.
    for code, text in said[:_MOST_LISTED]:
        at = np.flatnonzero(remarks.codes == code)
        yield _warning(text, measurements, at, row=f"{source.row_word} {rows[at[0]]}")
    if rest := said[_MOST_LISTED:]:
        yield f"{len(rest):,} more remarks are kept with their results"

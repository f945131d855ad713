"""A table with a column for each analyte, whose details stand in labelled rows above it.

                  Parameter    BOD5    Zinc
                      Units    mg/L    mg/L
                       R.L.    3       0.005
Client ID    Date collected
"""

from collections.abc import Sequence

from lab.reading.certificates.columns import Head, PdfColumn, columns_of
from lab.reading.certificates.wording import role_of
from lab.reading.files.pdf_lines import PdfLine
from lab.reading.layouts.headings import NAMING_ROLES, Headings

_OF_AN_ANALYTE = ("unit", "limit", "method", "analysed")


def analytes_across_at(lines: Sequence[PdfLine], at: int, headings: Headings) -> Head | None:
    """The head that begins at a position, if it is such a one and each of its rows is full."""
    label, *names = lines[at].phrases
    if role_of(label.text, headings) != "analyte":
        return None
    if not any(headings.analyte(name.text) for name in names):
        return None
    details = [{"analyte": name.text} for name in names]
    for last, line in enumerate(lines[at + 1 :], start=at + 1):
        label, *cells = line.phrases
        role = role_of(label.text, headings)
        if role in NAMING_ROLES and line.phrases[-1].right < names[0].left:
            samples = columns_of([[phrase] for phrase in line.phrases], headings)
            pairs = zip(names, details, strict=True)
            results = (PdfColumn(name, "value", details=said) for name, said in pairs)
            return Head((*samples, *results), range(at, last + 1))
        if role not in _OF_AN_ANALYTE or len(cells) != len(names):
            break
        for said, cell in zip(details, cells, strict=True):
            said.setdefault(role, cell.text)
    return None

"""Reading a PDF back."""

from io import BytesIO

from pypdf import PdfReader


def pages(pdf):
    """The words on each page, with single spaces between them."""
    return [" ".join(page.extract_text().split()) for page in PdfReader(BytesIO(pdf)).pages]


def words(pdf):
    return " ".join(pages(pdf))


def missing(pdf, *phrases):
    """Those of the phrases that the PDF lacks."""
    text = words(pdf)
    return [phrase for phrase in phrases if phrase not in text]

"""A lab may label its sample numbers with its own name, as `Acme Laboratories` does `Acme ID`."""

from collections.abc import Sequence

from lab.reading.certificates.labels import has_label
from lab.reading.certificates.wording import is_a, role_of
from lab.reading.files.pdfs import PdfPage
from lab.reading.layouts.headings import Headings


def with_labs_own_label(headings: Headings, pages: Sequence[PdfPage]) -> Headings:
    """The headings, with that label if the first pages name the lab."""
    texts = (each.text for page in pages[:2] for line in page.lines for each in line.phrases)
    name = next((text for text in texts if is_a(text, "lab_name") and not has_label(text)), "")
    label = f"{name.partition(' ')[0]} ID"
    return headings.taking(label, "sample") if name and not role_of(label, headings) else headings

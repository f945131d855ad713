from io import BytesIO

import pdfplumber
import pytest
from reportlab.platypus import SimpleDocTemplate, Spacer

from overstrength.documents.layout import table
from overstrength.explain import TextTable


@pytest.mark.parametrize("used", range(550, 564, 2))
def test_a_table_at_the_foot_of_a_page_has_one_header_and_keeps_a_row_with_its_total(used):
    rows = [*(["Row", str(n)] for n in range(6)), ["Total", "15"]]
    story = [Spacer(1, used), table(TextTable(["Heading", "Figure"], rows), (1, 1), total=True)]
    SimpleDocTemplate(file := BytesIO()).build(story)
    with pdfplumber.open(file) as pdf:
        pages = [page.extract_text() for page in pdf.pages]
    assert all(page.count("Heading") <= 1 for page in pages)
    assert "Row 5" in pages[-1]

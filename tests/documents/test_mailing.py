from io import BytesIO
from zipfile import ZipFile

import pytest

from lab import InputError
from overstrength.documents import Mailing, layout, mailing, statement_pdf, statements_of_run
from tests.documents.pdf import pages
from tests.utility import JUNE, OFFICER


def test_one_pdf_holds_each_statement_as_it_is_alone(billed):
    alone = [pages(statement_pdf(billed, OFFICER, f"B-00000{n}")) for n in (1, 2)]
    together = statements_of_run(billed, OFFICER, JUNE, Mailing.PDF)
    assert together.name == "statements-2025-06.pdf"
    assert pages(together.data) == [*alone[0], *alone[1]]


def test_on_both_sides_nobody_gets_the_start_of_another_statement():
    pieces = (layout.Piece(name, iter([layout.text(name)])) for name in ("First", "Second"))
    first, back, second = pages(layout.bind("", "", pieces, two_sided=True))
    assert (first, back, second) == ("First First Page 1 of 1", "", "Second Second Page 1 of 1")


def test_a_zip_comes_in_parts_that_hold_each_statement_once(billed, monkeypatch):
    monkeypatch.setattr(mailing, "STATEMENTS_IN_A_PART", 1)
    parts = [statements_of_run(billed, OFFICER, JUNE, Mailing.ZIP, part) for part in (1, 2)]
    names = [ZipFile(BytesIO(part.data)).namelist() for part in parts]
    assert names == [["001_B-000001.pdf"], ["002_B-000002.pdf"]]
    assert parts[1].name == "statements-2025-06-part-2.zip"


def test_a_run_that_has_issued_nothing_has_no_statements(db):
    with pytest.raises(InputError, match="no bill has been issued for June 2025"):
        statements_of_run(db, OFFICER, JUNE, Mailing.PDF)

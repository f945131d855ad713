"""Confirming results from a PDF, and attaching files, by every way in."""

import pytest

import lab
from lab import InputError, Upload
from overstrength.ledger.imports.pdfs import UnconfirmedError
from overstrength.views.attachments import import_attachments, sample_attachments
from overstrength.views.imports import import_file, imported_file
from overstrength.views.reviews import review_file
from overstrength.workflows.attachments import attach_to_import, attach_to_sample
from overstrength.workflows.imports import import_results
from overstrength.workflows.review_requests import Evidence, request_review
from tests.command import run
from tests.lab.pdfs import pdf, plain
from tests.lab.sheets import zipped
from tests.utility import ACCOUNTS, BREWER, HEADER, OFFICER, TECHNICIAN, file, history

pytestmark = pytest.mark.usefixtures("quick_pdfs")

CERTIFICATE, SCAN = pdf(plain()), pdf(None, name="scan.pdf")
SAME = file(HEADER + "MH-1,L77-1,2025-06-17,composite,BOD,812,mg/L\n", "same.csv")
OTHER = file(HEADER + "MH-2,X1,2025-06-10,composite,BOD,99,mg/L\n", "other.csv")


def added(db):
    """The values after the town's first eight."""
    return [str(row["value"]) for row in history(db)[8:]]


def attached(db, import_id):
    return [each.name for each in import_attachments(db, OFFICER, import_id)]


@pytest.mark.parametrize(
    "upload", [CERTIFICATE, Upload("lab.zip", zipped({"a.pdf": CERTIFICATE.data}))]
)
def test_nothing_from_a_pdf_is_stored_until_it_is_confirmed(db, upload):
    with pytest.raises(UnconfirmedError, match="--confirm-pdf"):
        import_results(db, TECHNICIAN, [upload], supersede=True)
    assert added(db) == []
    report = import_results(db, TECHNICIAN, [upload], confirm_pdf=True)
    assert added(db) == ["812", "410"]
    file_id, _ = import_file(db, OFFICER, report.import_id).files[-1]
    assert imported_file(db, OFFICER, file_id).data == CERTIFICATE.data
    assert import_results(db, TECHNICIAN, [upload], confirm_pdf=True).added == 0


def test_what_is_stored_is_what_was_confirmed(db):
    seen = lab.read(pdf(plain(bod="218"))).results
    with pytest.raises(UnconfirmedError):
        import_results(db, TECHNICIAN, [CERTIFICATE, OTHER], confirm_pdf=seen)
    import_results(db, TECHNICIAN, [CERTIFICATE], confirm_pdf=lab.read(CERTIFICATE).results)
    assert added(db) == ["812", "410"]


def test_a_scan_beside_a_table_is_attached(db):
    report = import_results(db, TECHNICIAN, [SCAN, OTHER])
    assert added(db) == ["99"]
    assert "scan.pdf: is a scan" in report.reading.warnings[0]
    import_results(db, TECHNICIAN, [SCAN, OTHER])
    (kept,) = import_attachments(db, OFFICER, report.import_id)
    assert imported_file(db, TECHNICIAN, kept.file_id) == SCAN


def test_an_unconfirmed_pdf_in_a_zip_stops_no_table_and_can_be_confirmed_later(db):
    archive = [Upload("lab.zip", zipped({"a.pdf": CERTIFICATE.data, "a.csv": SAME.data}))]
    report = import_results(db, TECHNICIAN, archive)
    assert (added(db), attached(db, report.import_id)) == (["812"], ["lab.zip/a.pdf"])
    assert "its results that no other file gives (1) are not stored" in report.reading.warnings[0]
    import_results(db, TECHNICIAN, archive, confirm_pdf=True)
    assert added(db) == ["812", "410"]


def test_a_customers_pdf_needs_confirming_too(billed):
    def ask(*files, **confirmation):
        evidence = Evidence(files, **confirmation)
        number = request_review(billed, BREWER, ["B-000001"], "Ours", evidence=evidence)
        return review_file(billed, BREWER, number)

    def theirs(review):
        return [r.shown for each in review.samples if each.sample.by_customer for r in each.results]

    with pytest.raises(UnconfirmedError):
        ask(CERTIFICATE)
    beside_a_table = ask(SCAN, SAME)
    assert theirs(beside_a_table) == ["812"]
    assert "No result is taken from scan.pdf" in beside_a_table.notes[0].text
    assert theirs(ask(pdf(plain(number="L78", bod="5")), confirm_pdf=True)) == ["5", "410"]


def test_a_samples_files_include_those_of_its_import(db):
    assert attach_to_sample(db, OFFICER, 1, [SCAN, SCAN], "Custody") == ["scan.pdf"]
    attach_to_import(db, TECHNICIAN, 1, [CERTIFICATE])
    names = [[each.name for each in sample_attachments(db, OFFICER, n)] for n in (1, 2)]
    assert names == [["scan.pdf", "lab.pdf"], ["lab.pdf"]]
    assert import_results(db, TECHNICIAN, [CERTIFICATE], confirm_pdf=True).added == 2
    with pytest.raises(InputError, match=r"empty\.pdf: is empty"):
        attach_to_import(db, OFFICER, 1, [Upload("empty.pdf", b"")])
    with pytest.raises(InputError, match="there is no sample 99"):
        attach_to_sample(db, OFFICER, 99, [SCAN])


def test_on_the_command_line(tmp_path):
    paths = {name: tmp_path / name for name in ("accounts.csv", "lab.pdf", "scan.pdf", "out.pdf")}
    paths["accounts.csv"].write_bytes(file(ACCOUNTS).data)
    paths["lab.pdf"].write_bytes(CERTIFICATE.data)
    paths["scan.pdf"].write_bytes(SCAN.data)
    assert run("init").status == run("import accounts {}", paths["accounts.csv"]).status == 0
    refused = run("import results {}", paths["lab.pdf"])
    assert refused.status == 2 and "--confirm-pdf" in refused.err
    assert run("import results {} --confirm-pdf --format json", paths["lab.pdf"]).json["added"] == 2
    assert "either --import or --sample" in run("attachment add {}", paths["scan.pdf"]).err
    assert run("attachment add {} --sample 1", paths["scan.pdf"]).out.startswith("Attached")
    (listed,) = run("attachment list --sample 1 --format json").json["attachments"]
    run(f"attachment save {listed['file']} {{}}", paths["out.pdf"])
    assert paths["out.pdf"].read_bytes() == SCAN.data
    assert run("verify").status == 0

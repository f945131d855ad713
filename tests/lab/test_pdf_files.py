"""PDFs that cannot be read, the limits on them, and PDFs that come with other files."""

import io

import pytest
from PIL import Image

import lab
from lab.reading.files import pdfs
from tests.lab.pdfs import pdf, plain
from tests.lab.sheets import skipped, upload, zipped

CSV = """
    site,sample,date,kind,analyte,value,unit
    MH-1,L77-1,2025-06-17,composite,BOD,812,mg/L
    MH-1,L77-1,2025-06-17,composite,TSS,410.4,mg/L
"""


def refusal(*files):
    with pytest.raises(lab.InputError) as error:
        lab.read(*files)
    return str(error.value)


def places(reading):
    return [result.place for result in reading.results]


def test_a_pdf_is_read_and_drawn_by_a_process_of_its_own():
    file = pdf(plain(bod="813"), turned="text")
    assert [result.shown for result in lab.read(file).results] == ["813", "410"]
    assert Image.open(io.BytesIO(pdfs.picture_of(file, 1))).size == (1400, 1082)


def test_a_password_and_damage_are_named():
    assert refusal(pdf(plain(), password="x")).startswith("lab.pdf: is a PDF that needs a password")
    cut = lab.Upload("cut.pdf", pdf(plain()).data[:700])
    assert refusal(cut).startswith("cut.pdf: is a damaged PDF")


def test_the_limits_on_pages_time_and_size_are_kept(monkeypatch):
    assert "has more than 300 pages" in refusal(pdf(*[""] * 301))
    monkeypatch.setattr(pdfs, "MAX_SECONDS", 0)
    assert "takes more than 0 seconds to read" in refusal(pdf(plain(bod="814")))
    monkeypatch.setattr(pdfs, "MAX_PDF_BYTES", 100)
    assert "has more than 100 bytes" in refusal(pdf(plain()))


@pytest.mark.usefixtures("quick_pdfs")
class TestScans:
    def test_a_scan_is_refused_as_one(self):
        assert refusal(pdf(None)).startswith("lab.pdf: is a scan; ask the lab")
        assert refusal(pdf("A letter", None)).startswith("lab.pdf, page 2: is a scan")

    @pytest.mark.parametrize("scan", ["unseen", "under"])
    def test_text_from_ocr_is_not_trusted(self, scan):
        assert "is a scan, whose text a machine has guessed at" in refusal(pdf(plain(), scan=scan))

    def test_a_scanned_page_among_results_is_warned_of(self):
        warning = "lab.pdf, page 2: is a scan, so any results on it were not read"
        warnings = lab.read(pdf(plain(), None, "")).warnings
        assert warning in warnings and warnings[1].startswith("lab.pdf, page 3: has no text")


@pytest.mark.usefixtures("quick_pdfs")
class TestWithOtherFiles:
    def test_a_scan_does_not_stop_a_table(self):
        reading = lab.read(pdf(None), upload(CSV))
        assert places(reading) == ["lab.csv, row 2", "lab.csv, row 3"]
        assert "lab.pdf was passed over" in reading.warnings[0] and "scan" in reading.warnings[0]

    def test_a_bad_table_is_still_refused(self):
        assert "lab.csv, row 2" in refusal(pdf(plain()), upload(CSV.replace("812", "8l2")))

    @pytest.mark.parametrize("names", [("MH-1", "L77-1"), ("Effluent", "25F01")])
    def test_the_same_results_count_once_whatever_the_sample_is_called(self, names):
        archive = zipped({"a.pdf": pdf(plain(*names)).data, "a.csv": CSV})
        reading = lab.read(upload(archive, "a.zip"))
        assert places(reading) == ["a.zip/a.csv, row 2", "a.zip/a.csv, row 3"]
        assert skipped(reading) == {"given in another of the files too": 2}
        assert len(reading.warnings) == 1  # 410.4 rounds to 410, so they do not differ.

    def test_a_figure_that_differs_is_told(self):
        reading = lab.read(pdf(plain(bod="218")), upload(CSV))
        assert "line 5: BOD is 218 here, but 812 in lab.csv, row 2" in reading.warnings[1]

    def test_another_sample_of_that_day_is_read(self):
        reading = lab.read(pdf(plain("MH-1", "L77-2", bod="300", tss="90")), upload(CSV))
        assert [result.shown for result in reading.results] == ["812", "410.4", "300", "90"]

    def test_two_pdfs_with_one_name_are_told_apart(self):
        first, second = pdf(plain()), pdf(plain("MH-2", "L77-2"))
        files = [result.source.file for result in lab.read(first, second, first).results]
        assert files == ["lab.pdf", "lab.pdf", "lab.pdf (2)", "lab.pdf (2)"]

import shutil
import subprocess
from datetime import date, datetime
from decimal import Decimal

import pytest

from overstrength.access import NotAllowedError
from overstrength.documents.lab_forms import LAB_FORMS, lab_form_pdf
from overstrength.store.database import open_database
from overstrength.views.plan import week_of
from overstrength.workflows.collecting import FieldRecord, collect_sample
from overstrength.workflows.custody import Transfer, hand_over
from overstrength.workflows.plan import SampleWanted, plan_samples
from tests.command import run
from tests.documents.pdf import missing, pages, words
from tests.utility import BREWER, TECHNICIAN, on, set_up

FRIDAY = date(2025, 7, 11)
WEEK = week_of(FRIDAY)


@pytest.fixture(scope="module")
def planned(tmp_path_factory):
    """A composite in two bottles, and a grab in one, with pH."""
    db = on(open_database(tmp_path_factory.mktemp("forms") / "db", create=True), "2025-07-10")
    set_up(db)
    wanted = SampleWanted("MH-1", FRIDAY, ["bod", "tss", "cod", "oil_grease", "ph"])
    plan_samples(db, TECHNICIAN, [wanted], "<b>Sampler</b> A")
    yield db
    db.close()


def test_each_bottle_has_a_label_and_field_tests_have_none(planned):
    labels = lab_form_pdf(planned, TECHNICIAN, "labels", WEEK)
    assert [words(labels).count(n) for n in ("PS25-0001", "PS25-0002")] == [2, 1]
    assert not missing(labels, "BOD, TSS", "1 L glass only, grabbed by hand", "<b>Sampler</b> A")


@pytest.mark.skipif(not shutil.which("zbarimg"), reason="needs zbarimg and pdftoppm")
def test_a_scanner_reads_the_barcodes(planned, tmp_path):
    (tmp_path / "labels.pdf").write_bytes(lab_form_pdf(planned, TECHNICIAN, "labels", WEEK))
    draw = ["pdftoppm", "-r", "300", "-gray", "-singlefile", "labels.pdf", "sheet"]
    subprocess.run(draw, cwd=tmp_path, check=True)
    read = subprocess.check_output(
        ["zbarimg", "-q", "--nodbus", "sheet.pgm"], cwd=tmp_path, text=True
    )
    assert set(read.split()) == {"CODE-128:PS25-0001", "CODE-128:PS25-0002"}


@pytest.mark.parametrize("form", ["run-sheet", "custody"])
def test_a_visit_fits_one_page(planned, form):
    pdf = lab_form_pdf(planned, TECHNICIAN, form, WEEK)
    assert len(pages(pdf)) == 1
    assert not missing(pdf, "Invented Brewery", "PS25-0002", "None: measured in the field pH")


def test_the_custody_form_shows_what_was_recorded(planned):
    saturday = on(planned, "2025-07-12")
    collect_sample(saturday, TECHNICIAN, "PS25-0002", FieldRecord(datetime(2025, 7, 11, 9, 30)))
    receipt = Transfer(
        at=datetime(2025, 7, 11, 14),
        given_by="Sampler A",
        taken_by="Analyst B",
        temperature=Decimal("4.5"),
        seal_intact=True,
        lab="Invented Lab",
        lab_numbers={"PS25-0002": "L-77"},
    )
    hand_over(saturday, TECHNICIAN, ["PS25-0002"], receipt)
    assert not missing(
        lab_form_pdf(planned, TECHNICIAN, "custody", ["PS25-0002"]),
        "Grab 2025-07-11 09:30",
        "2025-07-11 14:00 Sampler A Analyst B",
        "Invented Lab Intact 4.5 L-77",
    )


@pytest.mark.parametrize("form", LAB_FORMS)
def test_a_customer_gets_no_form(planned, form):
    with pytest.raises(NotAllowedError):
        lab_form_pdf(planned, BREWER, form, ["PS25-0001"])


def test_the_commands_go_from_a_frequency_to_labels(planned, tmp_path):
    def command(line, *paths):
        return run(f"{line} --db {{}}", *paths, planned.file)

    assert command("frequency set MH-2 weekly Zinc").status == 0
    (line,) = command("due --kind sampling --format json").json["due"]
    assert (line["accounts"], line["analytes"], line["overdue"]) == ("002", "zinc", False)
    (sample,) = command("plan add MH-2 zinc --format json").json["samples"]
    visits = command("plan due --format json").json["visits"]
    assert not any("zinc" in visit["tests"] for visit in visits)
    assert command("plan print labels {}", tmp_path / "labels.pdf").status == 0
    assert not missing((tmp_path / "labels.pdf").read_bytes(), sample["number"], "Nitric acid")
    assert command(f"plan cancel {sample['number']} --reason Shut").status == 0
    assert command("plan show --format json").json["samples"] == []

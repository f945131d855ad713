from base64 import b64decode
from io import BytesIO

import pytest
from PIL import Image
from pypdf import PdfReader

from lab import InputError, Upload
from overstrength.documents import Mailing, statement_pdf, statements_of_run
from overstrength.views.audit import find_audit_entries, verify
from overstrength.views.settings import get_settings
from overstrength.workflows.settings import change_logo, change_settings
from tests.utility import ADMINISTRATOR, JUNE, OFFICER


def picture(form="PNG", size=(90, 30), mode="RGB", colour="teal", **details):
    file = BytesIO()
    Image.new(mode, size, colour).save(file, form, **details)
    return Upload("logo", file.getvalue())


def kept(db):
    return Image.open(BytesIO(b64decode(get_settings(db, OFFICER).logo)))


def test_a_photo_is_kept_upright_small_and_without_its_details(db):
    details = Image.Exif()
    details[0x0112], details[0x010E] = 6, "private"  # On its side, and with a description.
    change_logo(db, ADMINISTRATOR, picture("JPEG", (2000, 1000), "CMYK", exif=details))
    logo = kept(db)
    assert (logo.format, logo.size, logo.info) == ("PNG", (100, 200), {})


def test_sixteen_bit_greys_stay_grey(db):
    change_logo(db, ADMINISTRATOR, picture(mode="I;16", colour=128 * 256))
    assert kept(db).getpixel((0, 0)) == (128, 128, 128, 255)


@pytest.mark.parametrize(
    ("upload", "cause"),
    [
        (Upload("logo", b"<svg/>"), "is not a whole PNG or JPEG"),
        (Upload("logo", b""), "is not a whole PNG or JPEG"),
        (Upload("logo", picture().data[:60]), "is not a whole PNG or JPEG"),
        (picture("GIF"), "is not a whole PNG or JPEG"),
        (picture(mode="RGBA", colour=(9, 9, 9, 0)), "is wholly transparent"),
        (picture(size=(5001, 5000), mode="1", colour=0), "has more than 25 million pixels"),
        (Upload("logo", bytes(5_000_001)), "is larger than 5 MB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_fit_picture_is_refused(db, upload, cause):
    with pytest.raises(InputError, match=f"logo: {cause}"):
        change_logo(db, ADMINISTRATOR, upload)


def test_a_logo_outlasts_other_settings_and_cannot_be_typed(db):
    change_logo(db, ADMINISTRATOR, picture())
    change_settings(db, ADMINISTRATOR, paper="A4")
    assert kept(db).size == (90, 30)
    with pytest.raises(InputError, match="a logo comes from a file"):
        change_settings(db, ADMINISTRATOR, logo="AAAA")
    change_logo(db, ADMINISTRATOR, None)
    assert not get_settings(db, OFFICER).logo
    entries = find_audit_entries(db, OFFICER, "logo").rows
    assert [entry.after for entry in entries] == ["none", "logo"]
    assert verify(db, OFFICER).faults == ()


def test_a_run_of_statements_holds_the_logo_once(billed):
    change_logo(billed, ADMINISTRATOR, picture())
    pages = PdfReader(BytesIO(statements_of_run(billed, OFFICER, JUNE, Mailing.PDF).data)).pages
    drawn = [image.indirect_reference.idnum for page in pages for image in page.images]
    assert (len(drawn), len(set(drawn))) == (2, 1)


@pytest.mark.parametrize(("paper", "points"), [("letter", (612, 792)), ("a4", (595, 842))])
def test_the_paper_is_a_setting(billed, paper, points):
    change_settings(billed, ADMINISTRATOR, paper=paper)
    pages = PdfReader(BytesIO(statement_pdf(billed, OFFICER, "B-000001"))).pages
    assert {(round(p.mediabox.width), round(p.mediabox.height)) for p in pages} == {points}

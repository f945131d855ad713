"""The notice of some exceedances, or of results that could not be judged."""

from collections.abc import Sequence
from io import BytesIO
from threading import Lock

from pypdfium2 import PdfDocument
from reportlab.platypus import CondPageBreak, Spacer

from overstrength.access import Actor
from overstrength.documents import layout, parts
from overstrength.documents.layout import Story, heading, text
from overstrength.finding_words import long_date
from overstrength.ledger.notices.letters import NoticeItem, NoticeLetter, notice_id_of
from overstrength.ledger.settings import Settings
from overstrength.store.database import Database
from overstrength.views.notices import letters_for, served_pdf
from overstrength.views.settings import get_settings

_ROOM_FOR_AN_ITEM = 140
_PDFIUM = Lock()
"""Two threads must never be inside that library at once."""


def notice_pdf(db: Database, actor: Actor, exceedance_id: int) -> bytes:
    """The notice that was served for an exceedance, or else a draft.

    On a shared sewer there is one for each account, and a served one has its stored pages.
    """
    letters = letters_for(db, actor, exceedance_id)
    copies = [
        served_pdf(db, actor, notice_id_of(letter.number)).data
        if letter.number
        else letter_pdf(letter, get_settings(db, actor))
        for letter in letters
    ]
    return copies[0] if len(copies) == 1 else _one_after_another(copies)


def _one_after_another(pdfs: Sequence[bytes]) -> bytes:
    file = BytesIO()
    with _PDFIUM, PdfDocument.new() as whole:
        for pdf in pdfs:
            with PdfDocument(pdf) as part:
                whole.import_pages(part)
        whole.save(file)
    return file.getvalue()


def letter_pdf(letter: NoticeLetter, settings: Settings) -> bytes:
    """Until it has a number, each of its pages says that it is a draft."""
    return layout.render(_footer(letter), settings.utility, _story(letter, settings))


def _footer(letter: NoticeLetter) -> str:
    return f"{letter.title} {letter.number}" if letter.number else "DRAFT, not served"


def _story(letter: NoticeLetter, settings: Settings) -> Story:
    references = {
        "Notice": letter.number or "DRAFT, not served",
        "Account": letter.account,
        "Date": long_date(letter.day),
        "Reply by": long_date(letter.reply_by) if letter.reply_by else "",
    }
    title = letter.title if letter.number else f"DRAFT {letter.title}"
    yield from parts.letterhead(settings, title)
    yield from parts.addressed(letter.business, letter.address, references)
    yield from layout.paragraphs(letter.wording)
    for item in letter.items:
        yield from _item(item)
    yield from heading("How to reply")
    if letter.reply_by:
        yield text(f"Your reply is due by {long_date(letter.reply_by)}.")
    yield text(
        f"Answer under Compliance if you have a sign-in, or quote {letter.number or 'its number'} "
        f"and write to {parts.where_to_write(settings)}"
    )
    if letter.signatory:
        yield from heading(letter.signatory, minor=True)
        yield text(f"for {settings.utility or 'the utility'}")
    yield from parts.analytes_explained(item.analyte for item in letter.items)


def _item(item: NoticeItem) -> Story:
    yield CondPageBreak(_ROOM_FOR_AN_ITEM)
    yield Spacer(0, 10)
    yield layout.panel(item.title, item.caption, item.value)
    yield text(item.statement)
    yield layout.particulars(item.particulars)
    if item.working.rows:
        columns = len(item.working.header)
        yield from heading("The results behind it", minor=True)
        yield layout.table(item.working, [1] * columns, right=range(3, columns))

"""The files that are kept with an import or a sample, and adding to them."""

from collections.abc import Callable, Sequence
from functools import partial

import streamlit as st

from dashboard.ui import words
from dashboard.ui.blocks import paragraph, section
from dashboard.ui.forms import Form, files_input, folded_form, needed, problems_shown
from dashboard.ui.markup import download, link, stacked
from dashboard.ui.pickers import search_box
from dashboard.ui.tables import Cells, table
from lab import Upload
from overstrength.access import Actor
from overstrength.ledger.attachments import LARGEST_FILE
from overstrength.ledger.imports.attachments import AttachedFile
from overstrength.store.database import Database
from overstrength.views.attachments import import_attachments, sample_attachments
from overstrength.views.imports import find_imports
from overstrength.workflows.attachments import attach_to_import, attach_to_sample


def of_import(db: Database, actor: Actor, import_id: int) -> None:
    attach = partial(attach_to_import, db, actor, import_id)
    _show(import_attachments(db, actor, import_id), attach, f"import {import_id}")


def of_sample(db: Database, actor: Actor, sample_id: int) -> None:
    attach = partial(attach_to_sample, db, actor, sample_id)
    _show(sample_attachments(db, actor, sample_id), attach, f"sample {sample_id}")


def _show(
    files: Sequence[AttachedFile], attach: Callable[[list[Upload], str], list[str]], subject: str
) -> None:
    if files:
        section("Attached files", "No result comes from these.")
        table(map(_row, files))
    with folded_form("Attach a file", subject) as this:
        uploads = files_input("A scan or any other file", megabytes=LARGEST_FILE // 10**6)
        note = st.text_input("What it is (optional)")
        if this.pressed("Attach"):
            this.done(_news(attach(uploads, note)))


def _row(file: AttachedFile) -> Cells:
    return {
        "File": stacked(download(file.name, f"imported/{file.file_id}"), file.note),
        "When": words.moment(file.attached_at),
        "By": file.attached_by,
    }


def _news(names: Sequence[str]) -> str:
    return f"Attached {', '.join(names)}." if names else "That is attached already."


def offer_to_attach(db: Database, actor: Actor, this: Form, pdfs: Sequence[Upload]) -> None:
    """On the import page, for PDFs that could not be read."""
    section("Keep it all the same", "A PDF that cannot be read can still be kept on record.")
    paragraph(
        link("Type its results in", "log-sample"),
        ", and attach it to that entry. It can also be attached on any result’s page.",
    )
    search = search_box("Find an import or a typed sample", this.key("attach search"))
    entries = {
        entry.id: f"{entry.title} · {words.moment(entry.entered_at)}"
        for entry in find_imports(db, actor, search).rows
    }
    chosen = st.selectbox(
        "Attach it to", list(entries), None, entries.__getitem__, key=this.key("attach to")
    )
    if st.button("Attach"):
        with problems_shown():
            this.done(_news(attach_to_import(db, actor, needed(chosen, "an import"), pdfs)))

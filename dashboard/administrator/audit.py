"""Who did what, and the check that nothing was changed behind the trail's back."""

from functools import partial

import streamlit as st

from dashboard.common.exports import export_links
from dashboard.ui import words
from dashboard.ui.blocks import actions, bullets, notice, title
from dashboard.ui.forms import progress_bar
from dashboard.ui.markup import stacked, tag
from dashboard.ui.pickers import search_box
from dashboard.ui.tables import Cells, listing
from overstrength.access import Actor
from overstrength.store.database import Database
from overstrength.store.work import local
from overstrength.views.accounts import AccountFile
from overstrength.views.audit import AuditLine, Verification, find_audit_entries, verify


def show(db: Database, actor: Actor) -> None:
    title("Audit trail", "Every change, chained so that none can be edited or removed unnoticed.")
    with st.container(horizontal=True):
        asked = st.button("Verify the records", type="primary")
        actions(export_links("audit", "Export"))
    with st.empty():
        if asked:
            with progress_bar() as progress:
                _verdict(verify(db, actor, progress))
    listing(
        partial(find_audit_entries, db, actor, search_box("Who, or what", "audit search")),
        _row,
        "No entry matches.",
    )


def of_account(db: Database, actor: Actor, account: AccountFile) -> None:
    listing(partial(find_audit_entries, db, actor, account=account.code), _row, "Nothing yet.")


def _verdict(found: Verification) -> None:
    if found.faults:
        notice("bad", "The records have been changed outside this system:", bullets(found.faults))
        return
    notice(
        "good",
        f"The trail is whole, and {words.counted(found.bills, 'bill')} worked out the same.",
        tag("small", f"Keep the newest of its {found.entries:,} hashes elsewhere: {found.head}"),
    )


def _row(line: AuditLine) -> Cells:
    return {
        "When": stacked(words.day(local(line.at)), f"{local(line.at):%H:%M:%S}"),
        "Who": line.actor,
        "What": stacked(words.sentence_case(line.action), line.subject),
        "Before": line.before,
        "After": line.after,
    }

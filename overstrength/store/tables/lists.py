"""Imported lists of accounts and of volumes. The rows that one brought have its `list_id`."""

from datetime import datetime

from lab.list_forms import ListKind
from overstrength.store.tables.base import Row, link_field, moment_field, word_field


class ImportedList(Row, table=True):
    """A file that changed something. It has effect until it is withdrawn."""

    kind: ListKind = word_field()
    name: str
    new: int
    changed: int
    unchanged: int
    entered_at: datetime = moment_field()
    entered_by: str
    withdrawn_because: str = ""


class ListRepeat(Row, table=True):
    """A later list holds these terms or this volume too, so it stands while either list does."""

    list_id: int = link_field("importedlist")
    terms_id: int | None = link_field("terms", index=False, default=None)
    volume_id: int | None = link_field("volume", index=False, default=None)


class Renaming(Row, table=True):
    """The name and contact that a list gave to an account, and those that it had before."""

    list_id: int = link_field("importedlist")
    account_id: int = link_field("account", index=False)
    name: str
    contact: str
    name_before: str
    contact_before: str

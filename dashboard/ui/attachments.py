"""A record's files, as links, and the box that takes more."""

from collections.abc import Iterable

from dashboard.ui.forms import files_input
from dashboard.ui.markup import Html, download, joined, tag
from lab import Upload
from overstrength.ledger.attachments import LARGEST_FILE, RecordFile


def file_links(files: Iterable[RecordFile]) -> Html:
    return joined(*(tag("div", download(file.name, f"file/{file.id}")) for file in files))


def attachments_input(label: str, key: str | None = None) -> list[Upload]:
    return files_input(label, key, megabytes=LARGEST_FILE // 10**6)

"""Notes on an exceedance or a review."""

from typing import Any

from overstrength.store.tables import Note
from overstrength.store.work import Work


def add_note(
    work: Work, text: str, *, exceedance_id: int | None = None, review_id: int | None = None
) -> None:
    if text.strip():
        about: dict[str, Any] = {"exceedance_id": exceedance_id, "review_id": review_id}
        work.add(Note(at=work.now, author=work.actor.name, text=text.strip(), **about))

"""Notices: served ones, drafts, and whichever of the two an exceedance has."""

from pydantic import TypeAdapter, ValidationError

from dashboard.server.files import Asked, Files
from lab import InputError, Upload
from overstrength.access import Actor, Role
from overstrength.documents.notice import letter_pdf, notice_pdf
from overstrength.ledger.notices.letters import NoticeTerms
from overstrength.store.database import Database
from overstrength.views.notices import draft_notice, served_pdf
from overstrength.views.settings import get_settings


def _of_exceedance(db: Database, actor: Actor, asked: Asked) -> Upload:
    return Upload(f"notice-{asked['id']}.pdf", notice_pdf(db, actor, asked["id"]))


def _served(db: Database, actor: Actor, asked: Asked) -> Upload:
    return served_pdf(db, actor, asked["id"])


def _draft(db: Database, actor: Actor, asked: Asked) -> Upload:
    actor.require(Role.OFFICER)
    try:
        terms = TypeAdapter(NoticeTerms).validate_json(asked.get("terms", ""))
    except ValidationError:
        raise InputError("there is no such draft") from None
    letter = draft_notice(db, actor, terms)
    return Upload("notice-draft.pdf", letter_pdf(letter, get_settings(db, actor)))


FILES: Files = {
    "notice/{id:int}": _of_exceedance,
    "served-notice/{id:int}": _served,
    "draft-notice": _draft,
}

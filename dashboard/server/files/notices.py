"""Notices."""

from dashboard.server.files import Asked, Files
from lab import Upload
from overstrength import documents
from overstrength.access import Actor
from overstrength.store.database import Database


def _notice(db: Database, actor: Actor, asked: Asked) -> Upload:
    return Upload(f"notice-{asked['id']}.pdf", documents.notice_pdf(db, actor, asked["id"]))


FILES: Files = {"notice/{id:int}": _notice}

"""Bench sheets."""

from dashboard.server.files import Asked, Files
from lab import Upload
from overstrength.access import Actor
from overstrength.documents.bench_sheet import bench_sheet_pdf
from overstrength.store.database import Database


def _sheet(db: Database, actor: Actor, asked: Asked) -> Upload:
    return Upload(f"bench-sheet-{asked['id']}.pdf", bench_sheet_pdf(db, actor, asked["id"]))


FILES: Files = {"bench-sheet/{id:int}": _sheet}

"""Files, made for whoever asks at the moment of asking. None has an address that others can use."""

import shutil
import tempfile
from collections.abc import Callable, Sequence
from mimetypes import guess_type
from pathlib import Path
from urllib.parse import quote

from starlette.background import BackgroundTask
from starlette.requests import Request
from starlette.responses import FileResponse, Response
from starlette.routing import Route

from dashboard.common.exports import EXPORTS
from dashboard.server.files import Asked, Files, bench, lab_forms, notices, yearly
from dashboard.ui.offers import offered
from dashboard.ui.sheets import sheet_of
from lab import InputError, Upload
from lab.common.periods import Period
from overstrength import documents
from overstrength.access import STAFF, Actor, Role
from overstrength.ledger.postings.files import batch_text, batch_workbook
from overstrength.spreadsheets import Rows, csv_text, workbook
from overstrength.store.database import Database
from overstrength.templates import Sheet, blank_workbook
from overstrength.views.attachments import attached_file
from overstrength.views.exports import Selection
from overstrength.views.imports import imported_file
from overstrength.views.postings import posted_batch
from overstrength.views.reviews import review_attachment
from overstrength.views.rules import list_limit_sets, list_tariffs
from overstrength.views.workload import today
from overstrength.workflows import backups


def routes(db: Database) -> list[Route]:
    files: Files = {
        "statement": _statement,
        "statements": _statements,
        "file/{id:int}": _file,
        "decision/{id:int}": _decision,
        "attachment/{review:int}/{id:int}": _attachment,
        "imported/{id:int}": _imported,
        "export/{name}.{form}": _export,
        "batch/{number:int}.{form}": _batch,
        "table.{form}": _table,
        "template/{sheet}": _template,
        "tariff": _tariff,
        "limits": _limit_set,
        **lab_forms.FILES,
        **bench.FILES,
        **notices.FILES,
        **yearly.FILES,
    }

    def route(path: str, make: Callable[[Database, Actor, Asked], Upload]) -> Route:
        def endpoint(request: Request) -> Response:
            query = {key: text.replace("\0", "") for key, text in request.query_params.items()}
            return _attached(make(db, request.state.actor, query | request.path_params))

        return Route(f"/download/{path}", endpoint)

    def backup(request: Request) -> Response:
        return _backup(db, request.state.actor)

    return [*(route(path, make) for path, make in files.items()), Route("/download/backup", backup)]


def _attached(file: Upload) -> Response:
    """Always saved and never shown, since a customer's upload could be a web page."""
    headers = {
        "Content-Disposition": f"attachment; filename*=UTF-8''{quote(file.name, safe='')}",
        "Content-Security-Policy": "sandbox",
    }
    kind = guess_type(file.name)[0] or "application/octet-stream"
    return Response(file.data, headers=headers, media_type=kind)


def _statement(db: Database, actor: Actor, asked: Asked) -> Upload:
    number = asked.get("number", "")
    return Upload(f"statement-{number}.pdf", documents.statement_pdf(db, actor, number))


def _statements(db: Database, actor: Actor, asked: Asked) -> Upload:
    period, form = Period.parse(asked.get("period", "")), asked.get("form", documents.Mailing.PDF)
    part = asked.get("part", "1")
    if form not in set(documents.Mailing) or not (part.isdecimal() and len(part) < 10):
        raise InputError("there is no such file of statements")
    return documents.statements_of_run(db, actor, period, documents.Mailing(form), int(part))


def _file(db: Database, actor: Actor, asked: Asked) -> Upload:
    return attached_file(db, actor, asked["id"])


def _decision(db: Database, actor: Actor, asked: Asked) -> Upload:
    return Upload(f"decision-{asked['id']}.pdf", documents.decision_pdf(db, actor, asked["id"]))


def _attachment(db: Database, actor: Actor, asked: Asked) -> Upload:
    return review_attachment(db, actor, asked["review"], asked["id"])


def _imported(db: Database, actor: Actor, asked: Asked) -> Upload:
    return imported_file(db, actor, asked["id"])


def _export(db: Database, actor: Actor, asked: Asked) -> Upload:
    name, form = asked["name"], asked["form"]
    if name not in EXPORTS:
        raise InputError("there is no such export")
    period = Period.parse(asked["period"]) if asked.get("period") else None
    header, rows = EXPORTS[name].rows(db, actor, Selection(asked.get("account", ""), period))
    stem = f"{name}-{period}" if period else name
    return _spreadsheet(stem, form, name.capitalize(), header, rows)


def _batch(db: Database, actor: Actor, asked: Asked) -> Upload:
    batch = posted_batch(db, actor, asked["number"])
    if asked["form"] == "csv":
        return Upload(f"batch-{batch.number}.csv", batch_text(batch).encode())
    if asked["form"] == "xlsx":
        return Upload(f"batch-{batch.number}.xlsx", batch_workbook(batch))
    raise InputError("there is no such kind of file")


def _table(_db: Database, actor: Actor, asked: Asked) -> Upload:
    name = asked.get("name", "")
    header, rows = sheet_of(list(offered(actor, asked.get("of", ""), name)))
    return _spreadsheet(name, asked["form"], name, header, rows)


def _spreadsheet(stem: str, form: str, sheet: str, header: Sequence[str], rows: Rows) -> Upload:
    if form == "csv":
        return Upload(f"{stem}.csv", csv_text(header, rows).encode("utf-8-sig"))
    if form == "xlsx":
        return Upload(f"{stem}.xlsx", workbook({sheet: (header, rows)}))
    raise InputError("there is no such kind of file")


def _template(_db: Database, actor: Actor, asked: Asked) -> Upload:
    actor.require(*STAFF)
    if asked["sheet"] not in set(Sheet):
        raise InputError("there is no such template")
    return Upload(f"{asked['sheet']}.xlsx", blank_workbook(Sheet(asked["sheet"])))


def _tariff(db: Database, actor: Actor, asked: Asked) -> Upload:
    for tariff in list_tariffs(db, actor):
        if tariff.name == asked.get("name"):
            return Upload(f"{tariff.name}.toml", tariff.files[-1].text.encode())
    raise InputError("there is no such tariff")


def _limit_set(db: Database, actor: Actor, asked: Asked) -> Upload:
    for limit_set in list_limit_sets(db, actor):
        if limit_set.name == asked.get("name"):
            return Upload(f"{limit_set.name}.toml", limit_set.files[-1].text.encode())
    raise InputError("there is no such limit set")


def _backup(db: Database, actor: Actor) -> Response:
    """Sent from disk, because a city's database is too large to hold in memory."""
    actor.require(Role.ADMINISTRATOR)
    path = Path(tempfile.mkdtemp(prefix="overstrength-"), f"overstrength-{today(db)}.db")
    try:
        backups.backup(db, actor, path)
    except BaseException:
        shutil.rmtree(path.parent)
        raise
    tidy_up = BackgroundTask(shutil.rmtree, path.parent)
    return FileResponse(path, filename=path.name, background=tidy_up)

"""An address for monitors. It says whether the records can be read, and nothing more."""

import logging

from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from overstrength.store.database import Database
from overstrength.store.faults import UnavailableError
from overstrength.views.users import has_administrator

PATH = "/health"

_LOG = logging.getLogger(__name__)


def route(db: Database) -> Route:
    def health(_request: Request) -> Response:
        try:
            has_administrator(db)  # The first thing that the sign-in page reads.
        except UnavailableError as error:
            _LOG.error("%s", error)
            return JSONResponse({"status": "unavailable"}, 503)
        return JSONResponse({"status": "ok"})

    return Route(PATH, health)

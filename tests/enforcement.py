"""Serving a notice, as the tests of what follows one need."""

from dataclasses import replace

from overstrength.documents.notice import letter_pdf
from overstrength.views.notices import draft_notice, notice_terms
from overstrength.workflows.notices import serve_notice
from tests.utility import OFFICER


def serve(db, *numbers, account="", **changes):
    usual = notice_terms(db, OFFICER, numbers, account)
    terms = replace(usual, **{"signatory": "Compliance Officer"} | changes)
    return serve_notice(db, OFFICER, terms, draft_notice(db, OFFICER, terms), letter_pdf)


def telling(db):
    """The same database, and a list that gathers what its user is told."""
    told = []
    return replace(db, tell=told.append), told

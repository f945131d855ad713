"""The PDFs that a utility sends. Each takes its data, and its permission check, from a view."""

from overstrength.documents.decision import decision_pdf
from overstrength.documents.mailing import Mailing, statements_of_run
from overstrength.documents.notice import notice_pdf
from overstrength.documents.statement import statement_pdf

__all__ = ["Mailing", "decision_pdf", "notice_pdf", "statement_pdf", "statements_of_run"]

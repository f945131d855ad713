"""The lab’s printed forms."""

from functools import partial

from dashboard.server.files import Asked, Files
from lab import Upload
from lab.common.periods import Period
from overstrength.access import LAB_STAFF, Actor
from overstrength.documents.lab_forms import LAB_FORMS, lab_form_pdf
from overstrength.store.database import Database


def _form(form: str, db: Database, actor: Actor, asked: Asked) -> Upload:
    actor.require(*LAB_STAFF)
    if number := asked.get("sample"):
        return Upload(f"{form}-{number}.pdf", lab_form_pdf(db, actor, form, [number]))
    days = Period.parse(asked.get("period", ""))
    pdf = lab_form_pdf(db, actor, form, days, asked.get("sampler"))
    return Upload(f"{form}-{days.start}.pdf", pdf)


FILES: Files = {form: partial(_form, form) for form in LAB_FORMS}

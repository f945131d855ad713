"""The forms that a sampler takes along, for some days or for some samples."""

from collections.abc import Sequence

from lab import InputError
from lab.common.periods import Period
from overstrength.access import Actor
from overstrength.documents.custody import custody_pdf
from overstrength.documents.labels import labels_pdf
from overstrength.documents.run_sheet import run_sheet_pdf
from overstrength.store.database import Database
from overstrength.views.places import planned_stops, stops_numbered
from overstrength.views.settings import get_settings

LAB_FORMS = {"run-sheet": run_sheet_pdf, "labels": labels_pdf, "custody": custody_pdf}


def lab_form_pdf(
    db: Database, actor: Actor, form: str, which: Period | Sequence[str], sampler: str | None = None
) -> bytes:
    """`which` is the days, or the samples' numbers. With days, `sampler` narrows them."""
    if isinstance(which, Period):
        stops = planned_stops(db, actor, which, sampler)
    else:
        stops = stops_numbered(db, actor, which)
    if not stops:
        raise InputError("no sample is planned for those days and that sampler")
    return LAB_FORMS[form](get_settings(db, actor), stops)

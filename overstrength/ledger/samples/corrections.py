"""Correcting where, when or how a stored sample was collected."""

from sqlmodel import col

from lab import InputError
from lab.common.advice import command
from overstrength.ledger.imports.states import imports_changed, open_import
from overstrength.ledger.samples.details import (
    Details,
    DetailStep,
    as_columns,
    details_in,
    differing,
)
from overstrength.ledger.samples.histories import add_steps, histories_of
from overstrength.store.tables import Import, SampleRow
from overstrength.store.work import Work, required


def correct_details(work: Work, sample: SampleRow, values: Details, reason: str) -> Import:
    """Some of the values must differ from the sample's. What it said before stays on record."""
    was = details_in(sample)
    after = differing(was, values)
    _refuse_impossible(work, sample, was | after)
    before = {name: was[name] for name in after}
    record = open_import(work, "details", reason)
    add_steps(work, [(sample.id, DetailStep("correction", record.id, after, before))])
    subject = f"sample {sample.label} of {sample.day}"
    work.audit("corrected a sample", subject, before=before, after=after | {"reason": reason})
    imports_changed(work, record)
    return record


def _refuse_impossible(work: Work, sample: SampleRow, details: Details) -> None:
    required(details["label"], "the sample's id")
    if details["started"] and details["ended"] and details["ended"] < details["started"]:
        raise InputError("collection would end before it started")
    if details["day"] != sample.day and details["day"] > work.today:
        raise InputError(f"{details['day']} has not come yet")
    identity = ("site_id", "label", "day", "kind")
    namesakes = work.all(
        SampleRow,
        *(getattr(SampleRow, name) == as_columns(details)[name] for name in identity),
        col(SampleRow.id) != sample.id,
        col(SampleRow.merged_into).is_(None),
    )
    for other_id, history in histories_of(work, [row.id for row in namesakes]).items():
        if history.is_held("active", "pending"):
            raise InputError(
                f"there is another sample {details['label']} at that site on {details['day']}; if "
                "it is the same bottle, merge them"
                + command(f"sample merge {sample.id} --into {other_id}")
            )

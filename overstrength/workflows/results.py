"""Putting results right. Nothing is overwritten: a correction supersedes, and says why."""

from contextlib import suppress

from sqlmodel import col

import lab
from lab import InputError, Result, Source, analyte_name
from lab.display_units import DisplayUnits
from lab.reading.parsing.figures import Notation
from lab.reading.parsing.values import parse_value
from lab.recognition import key_for
from limits.shown import in_shown_unit
from overstrength.access import Actor, Role
from overstrength.ledger.imports.states import imports_changed, open_import
from overstrength.ledger.results.analysts import analysts_of
from overstrength.ledger.results.holding_times import note_late_analyses
from overstrength.ledger.results.loading import add_results, load
from overstrength.ledger.results.remarks import remarks_of
from overstrength.ledger.units import units_of_site
from overstrength.store.database import Database
from overstrength.store.tables import (
    Import,
    Replacement,
    ResultRow,
    SampleRow,
)
from overstrength.store.work import Work, required


def correct_result(
    db: Database, actor: Actor, result_id: int, text: str, unit: str, reason: str
) -> int:
    """Supersede a result with another value, such as `<5`, and return the new one's number.

    With no unit in `text` or in `unit`, the value is in the unit that the result is stored in.
    """
    with db.work(actor, Role.TECHNICIAN) as work:
        row, old = _current(work, result_id)
        is_bare = not (unit or parse_value(text.strip(), Notation()).unit)
        new = lab.enter(old.sample, old.analyte, text, old.unit if is_bare else unit)
        if new is None:
            raise InputError("give the corrected value; to take the result out, void it")
        if (new.qualifier, new.value, new.unit) == (old.qualifier, old.value, old.unit):
            raise InputError(f"the result is {old.shown} {old.unit} already")
        if is_bare and new.value is not None:
            units = units_of_site(work, work.get(SampleRow, row.sample_id, "sample").site_id)
            work.notices += _doubts_about_the_unit(new, row.typed_unit, units)
        # Given a unit that converts, a result under the lab's name becomes the catalogue's.
        analyte = new.analyte if new.analyte == key_for(old.analyte) else old.analyte
        new = new._replace(analyte=analyte, typed_name=row.typed_name, source=Source())
        new = new._replace(analysed=row.analysed, method=row.method)
        new = new.with_remarks(new.remarks or remarks_of(work, [row.id]).get(row.id, ""))
        new = new.with_analyst(analysts_of(work, [row.id]).get(row.id, ""))
        record = open_import(work, "correction", required(reason, "a reason"), 1, [row.id])
        (new_id,) = add_results(work, record, [new], {old.sample: row.sample_id})
        note_late_analyses(work, col(ResultRow.id) == new_id)
        after = {"result": f"{new.shown} {new.unit}", "reason": record.title}
        work.audit("corrected a result", _named(old), before=f"{old.shown} {old.unit}", after=after)
        imports_changed(work, record)
        return new_id


def _doubts_about_the_unit(new: Result, typed_unit: str, units: DisplayUnits) -> list[str]:
    """Whoever gives a bare number may have meant the lab's unit, or the one that they see."""
    taken = f"No unit was given, so {new.shown} is taken as {new.unit}"
    remedy = "If you meant that unit, correct the new result and give it."
    with suppress(InputError):  # A unit that only the import's profile knew.
        as_the_lab_would = lab.enter(new.sample, new.analyte, new.shown, typed_unit or new.unit)
        if as_the_lab_would and as_the_lab_would.value != new.value:
            return [f"Warning: {taken}, but the result was entered in {typed_unit}. {remedy}"]
    if (shown := in_shown_unit(0, new.unit, units)[1]) != new.unit:
        return [f"Warning: {taken}, but the result is shown in {shown}. {remedy}"]
    return []


def void_result(db: Database, actor: Actor, result_id: int, reason: str) -> None:
    """Stop a result from counting. It stays on record, with the reason."""
    with db.work(actor, Role.TECHNICIAN) as work:
        row, old = _current(work, result_id)
        record = open_import(work, "void", required(reason, "a reason"), 0, [row.id])
        work.audit(
            "voided a result",
            _named(old),
            before=f"{old.shown} {old.unit}",
            after={"reason": record.title},
        )
        imports_changed(work, record)


def _current(work: Work, result_id: int) -> tuple[ResultRow, Result]:
    row = work.get(ResultRow, result_id, "result")
    loaded = load(work, col(SampleRow.id) == row.sample_id)
    result = dict(zip(loaded.ids, loaded.results, strict=True)).get(result_id)
    if result is None or result.withheld:
        raise InputError(f"result {result_id} is {result.withheld if result else 'withdrawn'}")
    if result.sample.self_reported:
        raise InputError("a self-reported result cannot be changed; take its report back")
    if result.sample.by_customer:
        raise InputError("a customer's own result cannot be changed; a review admits it or not")
    waiting = (col(Import.id) == Replacement.batch_id, col(Import.state) == "pending")
    if work.all(Replacement, col(Replacement.result_id) == result_id, *waiting):
        raise InputError(f"a change to result {result_id} is awaiting approval")
    return row, result


def _named(result: Result) -> str:
    sample = result.sample
    return f"{analyte_name(result.analyte)} of sample {sample.id} at {sample.site} on {sample.date}"

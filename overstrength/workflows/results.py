"""Putting results right. Nothing is overwritten: a correction supersedes, and says why."""

from sqlmodel import col

import lab
from lab import InputError, Result, Source, analyte_name
from lab.recognition import key_for
from overstrength.access import Actor, Role
from overstrength.ledger.imports.states import imports_changed, open_import
from overstrength.ledger.results.loading import add_results, load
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
    """Supersede a result with another value, such as `<5`, and return the new one's number."""
    with db.work(actor, Role.TECHNICIAN) as work:
        row, old = _current(work, result_id)
        new = lab.enter(old.sample, old.analyte, text, unit or old.unit)
        if new is None:
            raise InputError("give the corrected value; to take the result out, void it")
        if (new.qualifier, new.value, new.unit) == (old.qualifier, old.value, old.unit):
            raise InputError(f"the result is {old.shown} {old.unit} already")
        # Given a unit that converts, a result under the lab's name becomes the catalogue's.
        analyte = new.analyte if new.analyte == key_for(old.analyte) else old.analyte
        new = new._replace(analyte=analyte, typed_name=row.typed_name, source=Source())
        new = new._replace(analysed=row.analysed, method=row.method)
        record = open_import(work, "correction", required(reason, "a reason"), 1, [row.id])
        (new_id,) = add_results(work, record, [new], {old.sample: row.sample_id})
        after = {"result": f"{new.shown} {new.unit}", "reason": record.title}
        work.audit("corrected a result", _named(old), before=f"{old.shown} {old.unit}", after=after)
        imports_changed(work, record)
        return new_id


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
    if result.sample.by_customer:
        raise InputError("a customer's own result cannot be changed; a review admits it or not")
    waiting = (col(Import.id) == Replacement.batch_id, col(Import.state) == "pending")
    if work.all(Replacement, col(Replacement.result_id) == result_id, *waiting):
        raise InputError(f"a change to result {result_id} is awaiting approval")
    return row, result


def _named(result: Result) -> str:
    sample = result.sample
    return f"{analyte_name(result.analyte)} of sample {sample.id} at {sample.site} on {sample.date}"

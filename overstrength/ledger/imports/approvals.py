"""What approving an import would change of the records that count."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import NamedTuple

from sqlalchemy import select
from sqlmodel import col

from lab import InputError, Result, analyte_name
from overstrength.ledger.accounts.lookup import site_names
from overstrength.ledger.imports.comparing import Revision, listed
from overstrength.ledger.imports.states import changeable_samples, results_in
from overstrength.ledger.imports.withdrawals import falling_with, still_held
from overstrength.ledger.results.loading import load, sample_from
from overstrength.ledger.samples.details import BLANK, WORDS, Details, differing
from overstrength.ledger.samples.histories import histories_of
from overstrength.ledger.samples.twins import Bottle, bottles
from overstrength.store.tables import (
    Import,
    RepeatedResult,
    Replacement,
    ResultRow,
    SamplePair,
    SampleRow,
)
from overstrength.store.work import Snapshot


def revisions_by(snapshot: Snapshot, record: Import) -> tuple[Revision, ...]:
    """The values and details that stand now, and would not once a pending import is approved."""
    if record.kind == "merge":
        (pair,) = snapshot.all(SamplePair, col(SamplePair.batch_id) == record.id)
        found = bottles(snapshot, [pair.sample_id, pair.kept_id])
        return (
            set_aside_by_merging(found[pair.sample_id], found[pair.kept_id])
            if len(found) == 2
            else ()
        )
    return (*_values_replaced(snapshot, record), *_details_changed(snapshot, record))


def effects_of_withdrawing(snapshot: Snapshot, record: Import) -> tuple[str, ...]:
    """What goes with an import, and what stays."""
    if record.kind == "report":
        raise InputError(f"an officer decides this on the page of {record.title}, under Reviews")
    falling = falling_with(snapshot, record)
    return (
        *(f"The change “{each.title}” (import {each.id}) goes with it." for each in falling),
        *still_held(snapshot, record),
    )


def set_aside_by_merging(other: Bottle, kept: Bottle) -> tuple[Revision, ...]:
    """The other sample's values that differ from those of the kept one, which count."""
    revisions = []
    for analyte in dict.fromkeys(result.analyte for result in other.results):
        before = [result for result in other.results if result.analyte == analyte]
        after = [result for result in kept.results if result.analyte == analyte]
        if after and [r.value for r in before] != [r.value for r in after]:
            name = analyte_name(analyte)
            revisions.append(Revision(other.sample, name, listed(before), listed(after), ""))
    return tuple(revisions)


def _values_replaced(snapshot: Snapshot, record: Import) -> Iterator[Revision]:
    replacing = select(col(Replacement.result_id)).where(col(Replacement.batch_id) == record.id)
    repeating = select(col(RepeatedResult.result_id)).where(
        col(RepeatedResult.batch_id) == record.id
    )
    samples = select(col(ResultRow.sample_id)).where(col(ResultRow.id).in_(replacing))
    loaded = load(snapshot, col(SampleRow.id).in_(samples.correlate(None)))
    replaced, repeated = (set(snapshot.session.scalars(query)) for query in (replacing, repeating))
    first, last = results_in(record)
    before: dict[tuple[int, str], list[Result]] = defaultdict(list)
    after: dict[tuple[int, str], list[Result]] = defaultdict(list)
    for n, sample_id, result in sorted(
        zip(loaded.ids, loaded.entered_under, loaded.results, strict=True)
    ):
        if n in replaced and not result.withheld:
            before[sample_id, result.analyte].append(result)
        elif first <= n <= last or n in repeated:
            after[sample_id, result.analyte].append(result)
    for analysis, old in before.items():
        new = listed(after[analysis]) if after[analysis] else "voided"
        if new != listed(old):
            yield Revision(old[0].sample, analyte_name(old[0].analyte), listed(old), new, "")


def _details_changed(snapshot: Snapshot, record: Import) -> Iterator[Revision]:
    for sample_id, history in histories_of(snapshot, changeable_samples(snapshot, record)).items():
        before, after = history.standing(), history.supposing(record.id, "active").standing()
        if not (before and after and history.is_held("active")):
            continue
        for name in differing(before, after):
            row = snapshot.get(SampleRow, sample_id, "sample")
            sample = sample_from(row, site_names(snapshot, [row.site_id])[row.site_id])
            old, new = _in_words(snapshot, before, name), _in_words(snapshot, after, name)
            yield Revision(sample, f"the {WORDS[name]}", old, new, "")


def _in_words(snapshot: Snapshot, details: Details, name: str) -> str:
    value = details[name]
    if name == "site_id":
        return site_names(snapshot, [value])[value]
    return "not given" if name in BLANK and value == BLANK[name] else str(value)


Shown = Collection[Revision | str] | None
"""The effects that someone saw before confirming. If there are others by now, nothing is done."""


class Outcome(NamedTuple):
    """A change that was made, or that awaits a second person under this number."""

    import_id: int
    pending: bool = False
    notes: tuple[str, ...] = ()


def refuse_unseen(effects: Collection[Revision | str], shown: Shown) -> None:
    if shown is not None and set(effects) != set(shown):
        raise InputError(
            "what this would do has changed since it was shown, so nothing was done; "
            "look at it again"
        )

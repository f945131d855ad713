"""Giving samples the details that follow from their histories and merges."""

from collections.abc import Collection, Mapping, Sequence
from datetime import date

from sqlmodel import col

from overstrength.ledger.imports.first_format import earlier_changes
from overstrength.ledger.results.holding_times import note_late_analyses
from overstrength.ledger.samples.details import (
    BLANK,
    Details,
    as_columns,
    details_in,
    differing,
    given,
)
from overstrength.ledger.samples.histories import histories_of, write_down
from overstrength.ledger.samples.merges import (
    Merge,
    kept_for,
    merged_with,
    merges_among,
    set_duplicates_aside,
)
from overstrength.store.tables import ResultRow, SampleRow
from overstrength.store.work import Work, in_chunks


def settle_earlier_changes(work: Work) -> None:
    """On upgrading: the first format lost later changes when an earlier import was withdrawn.

    The caller rechecks every site afterwards.
    """
    if sample_ids := earlier_changes(work).keys():
        settle_samples(work, sample_ids)
        work.audit("settled samples' details", f"{len(sample_ids):,} samples")


def settle_samples(work: Work, sample_ids: Collection[int]) -> set[tuple[int, date]]:
    """Give samples the details that follow from their histories and merges.

    Returns the site and day of each, as they were and as they are.
    """
    if not sample_ids:
        return set()
    histories = histories_of(work, merged_with(work, sample_ids))
    write_down(work, histories)
    merges = merges_among(work, histories)
    kept = kept_for(merges)
    standing = {n: found for n, history in histories.items() if (found := history.standing())}
    details = _as_merged(standing, merges)
    touched = set()
    for chunk in in_chunks(histories):
        for row in work.all(SampleRow, col(SampleRow.id).in_(chunk)):
            touched.add((row.site_id, row.day))
            changes = differing(details_in(row), details.get(kept.get(row.id, row.id), {}))
            work.change(row, merged_into=kept.get(row.id), **as_columns(changes))
            touched.add((row.site_id, row.day))
        note_late_analyses(work, col(ResultRow.sample_id).in_(chunk))
    set_duplicates_aside(work, histories, merges)
    return touched


def _as_merged(standing: Mapping[int, Details], merges: Sequence[Merge]) -> dict[int, Details]:
    """The other sample fills in what the kept one leaves blank. Times hold only for their day."""
    details = dict(standing)
    for merge in merges:
        kept, other = details[merge.kept_id], details[merge.sample_id]
        if other["day"] != kept["day"] or kept["started"] or kept["ended"]:
            other = other | {"started": None, "ended": None}
        details[merge.kept_id] = BLANK | given(other) | given(kept)
    return details

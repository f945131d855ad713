"""Putting an imported list on record, so that it can be withdrawn."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import PurePath
from typing import TypeVar

from sqlalchemy import ColumnElement, Select, select
from sqlmodel import col

from lab.list_forms import ListKind
from overstrength.ledger.lists.report import ListFate
from overstrength.store.tables import ImportedList, ListRepeat, Terms, VolumeRow
from overstrength.store.work import Snapshot, Work

Held = TypeVar("Held", Terms, VolumeRow)

WITHDRAWN_LISTS = select(col(ImportedList.id)).where(col(ImportedList.withdrawn_because) != "")


@dataclass(frozen=True)
class ListWithdrawal:
    """What taking a list back does."""

    counts: Mapping[str, int]
    """By what they count, in words."""
    cautions: tuple[str, ...] = ()


def record_list(
    work: Work,
    kind: ListKind,
    name: str,
    fates: Iterable[ListFate],
    *,
    repeated: Iterable[int] = (),
) -> int:
    """Give the `list_id` for the rows that a file is about to add. Call it only if there are any.

    `repeated` numbers the terms or the volumes on record that the file holds too. What is left of
    a volume that is partly superseded keeps that volume's own `list_id`, and has its `share_of`.
    """
    counts = Counter(fates)
    record = ImportedList(
        kind=kind,
        name=PurePath(name).name,
        new=counts[ListFate.NEW],
        changed=counts[ListFate.CHANGED],
        unchanged=counts[ListFate.UNCHANGED],
        entered_at=work.now,
        entered_by=work.actor.name,
    )
    work.add(record)
    link = "terms_id" if kind == "accounts" else "volume_id"
    work.add_all(ListRepeat, [{"list_id": record.id, link: number} for number in repeated])
    work.audit(f"imported a list of {kind}", name, after={"list": record.id})
    return record.id


def held_only_by(
    snapshot: Snapshot, model: type[Held], list_id: int, *conditions: ColumnElement[bool]
) -> Sequence[Held]:
    """The rows that a withdrawn list brought or repeats, and that nothing else stands behind."""
    its_repeats = _repeats(model).where(col(ListRepeat.list_id) == list_id)
    its_own = (col(model.list_id) == list_id) | col(model.id).in_(its_repeats)
    return snapshot.all(model, its_own, _is_withdrawn(model), *conditions)


def withdrawn_among(snapshot: Snapshot, model: type[Held], which: ColumnElement[bool]) -> set[int]:
    """The numbers of the rows that only withdrawn lists hold."""
    return set(snapshot.session.scalars(select(col(model.id)).where(which, _is_withdrawn(model))))


def _is_withdrawn(model: type[Held]) -> ColumnElement[bool]:
    standing_repeats = _repeats(model).where(col(ListRepeat.list_id).not_in(WITHDRAWN_LISTS))
    return col(model.list_id).in_(WITHDRAWN_LISTS) & col(model.id).not_in(standing_repeats)


def _repeats(model: type[Held]) -> "Select[int | None]":
    link = col(ListRepeat.terms_id if model is Terms else ListRepeat.volume_id)
    return select(link).where(link.is_not(None))

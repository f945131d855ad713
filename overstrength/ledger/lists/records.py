"""Putting an imported list on record, so that it can be withdrawn."""

from collections import Counter
from collections.abc import Iterable

from lab.list_forms import ListKind
from overstrength.ledger.lists.report import Fate
from overstrength.store.tables import ImportedList, ListRepeat
from overstrength.store.work import Work


def record_list(
    work: Work,
    kind: ListKind,
    name: str,
    fates: Iterable[Fate],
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
        name=name,
        new=counts[Fate.NEW],
        changed=counts[Fate.CHANGED],
        unchanged=counts[Fate.UNCHANGED],
        entered_at=work.now,
        entered_by=work.actor.name,
    )
    work.add(record)
    link = "terms_id" if kind == "accounts" else "volume_id"
    work.add_all(ListRepeat, [{"list_id": record.id, link: number} for number in repeated])
    work.audit(f"imported a list of {kind}", name, after={"list": record.id})
    return record.id

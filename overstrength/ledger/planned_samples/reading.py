"""Reading a lab's files, which may give nothing but our number for a sample."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import lab
from lab import Reading, ReadOptions, Sample, Upload
from overstrength.access import Actor, Role
from overstrength.ledger.planned_samples.matching import by_number
from overstrength.store.database import Database


def read_with_plan(
    db: Database, actor: Actor, uploads: Sequence[Upload], options: ReadOptions | None
) -> Reading:
    return lab.read(*uploads, options=with_the_plan(db, actor, options or ReadOptions()))


def with_the_plan(db: Database, actor: Actor, options: ReadOptions) -> ReadOptions:
    """Reading is slow, so it is done outside any transaction, and looks up only what it needs."""

    def find_planned(numbers: Collection[str]) -> dict[str, Sample]:
        with db.snapshot(actor, Role.TECHNICIAN) as snapshot:
            return {number: each.sample for number, each in by_number(snapshot, numbers).items()}

    return replace(options, find_planned=find_planned)

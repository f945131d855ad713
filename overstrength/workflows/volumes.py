"""Recording the volumes that bills are priced on."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from lab import ReadOptions, Upload
from lab.reading.plain_lists import PlainList
from overstrength.access import ACCOUNT_KEEPERS, Actor
from overstrength.ledger.lists.report import ListReport
from overstrength.ledger.volumes.entries import VolumeEntry
from overstrength.ledger.volumes.preview import report_of
from overstrength.ledger.volumes.rows import VOLUMES_FORM
from overstrength.ledger.volumes.saving import VolumePlan, store_volumes
from overstrength.queries import ask
from overstrength.store.database import Database

__all__ = ["VolumeEntry", "VolumesSaved", "import_volumes", "record_volume"]


@dataclass(frozen=True)
class VolumesSaved:
    added: int
    superseded: int
    unchanged: int
    warnings: tuple[str, ...] = ()
    list_id: int | None = None


def record_volume(
    db: Database,
    actor: Actor,
    entry: VolumeEntry,
    *,
    supersede: bool = False,
    confirmed: Collection[str] | None = None,
    answers: Mapping[str, str] | None = None,
) -> VolumesSaved:
    with db.work(actor, *ACCOUNT_KEEPERS) as work:
        plan = VolumePlan.with_answers(answers)
        plan.add_entries(work, [entry], supersede=supersede)
        plan.require_whole()
        doubts = ask(plan.changes.queries, confirmed)
        store_volumes(work, plan, f"{entry.account}, {entry.period}: {entry.volume}", is_list=False)
        return _saved(plan, *doubts, *plan.changes.warnings)


def import_volumes(
    db: Database,
    actor: Actor,
    file: Upload | Path,
    options: ReadOptions | None = None,
    *,
    supersede: bool = False,
    confirmed: Collection[str] | None = None,
    answers: Mapping[str, str] | None = None,
    as_shown: ListReport | None = None,
) -> VolumesSaved:
    """Record every volume or meter reading in a file, or none.

    A reading replaces an estimate by itself. Any other change to a recorded volume needs
    `supersede`. A blank volume is no volume, and is counted in the warnings. One far from the
    usual is queried, for which see `queries.ask`. The `answers` go by the keys of `ListQuestion`s.
    """
    actor.require(*ACCOUNT_KEEPERS)
    plan = VolumePlan.with_answers(answers)
    with db.work(actor, *ACCOUNT_KEEPERS) as work:
        listing = plan.add_list(work, file, options or ReadOptions(), supersede=supersede)
        plan.require_whole()
        if as_shown:
            report_of(work, listing, plan).require(as_shown)
        doubts = ask(plan.changes.queries, confirmed)
        list_id = store_volumes(work, plan, file.name, is_list=True)
    left_out = () if as_shown else _left_out(listing, plan)
    saved = _saved(plan, *doubts, *plan.changes.warnings, *left_out)
    return replace(saved, list_id=list_id)


def _left_out(listing: PlainList, plan: VolumePlan) -> list[str]:
    rows = [f"{place}: {reason}" for place, _, reason in plan.skipped]
    return [*ListReport(listing, VOLUMES_FORM.labels, entries=()).left_out(), *rows]


def _saved(plan: VolumePlan, *warnings: str) -> VolumesSaved:
    changes = plan.changes
    return VolumesSaved(
        len(changes.added), len(changes.superseded), len(changes.unchanged), warnings
    )

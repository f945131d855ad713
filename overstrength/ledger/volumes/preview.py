"""What a list of volumes does, row by row, in the words of a preview."""

from collections.abc import Iterator

from lab.display_units import DisplayUnits
from lab.reading.plain_lists import PlainList
from overstrength.ledger.lists.report import ListEntry, ListFate, ListReport
from overstrength.ledger.units import units_of_accounts
from overstrength.ledger.volumes.comparing import VolumeChanges
from overstrength.ledger.volumes.records import BASIS_WORDS, AccountVolume
from overstrength.ledger.volumes.rows import VOLUMES_FORM
from overstrength.ledger.volumes.saving import VolumePlan
from overstrength.store.work import Snapshot

_HEADINGS = ("Meter", "Period", "Readings", "As entered", "Volume", "Basis", "Through")


def report_of(snapshot: Snapshot, listing: PlainList, plan: VolumePlan) -> ListReport:
    position = {row.place: number for number, row in enumerate(listing)}
    return ListReport(
        listing=listing,
        labels=VOLUMES_FORM.labels,
        entries=tuple(sorted(_entries(snapshot, plan), key=lambda entry: position[entry.place])),
        queries=tuple(plan.changes.queries),
        warnings=tuple(plan.changes.warnings),
        questions=tuple(plan.interview.asked.values()),
    )


def _entries(snapshot: Snapshot, plan: VolumePlan) -> Iterator[ListEntry]:
    changes = plan.changes
    account_ids = {volume.account_id for volume in (*changes.added, *changes.unchanged)}
    units = units_of_accounts(snapshot, account_ids)
    for volume in changes.added:
        yield _entry(volume, changes.fate(volume), units[volume.account_id], _note(volume, changes))
    for volume in changes.unchanged:
        yield _entry(volume, ListFate.UNCHANGED, units[volume.account_id])
    for place, account, reason in plan.skipped:
        yield ListEntry(place, account, ListFate.SKIPPED, dict.fromkeys(_HEADINGS, ""), reason)


def _entry(volume: AccountVolume, fate: ListFate, units: DisplayUnits, note: str = "") -> ListEntry:
    assert volume.entry is not None
    is_opening = volume.basis == "opening"
    cells = (
        volume.meter,
        str(volume.days.end) if is_opening else volume.days.words,
        volume.trace.words,
        volume.typed,
        "" if is_opening else units.volume_words(volume.cubic_metres, 3),
        BASIS_WORDS[volume.basis],
        volume.entry.site,
    )
    stored = dict(zip(_HEADINGS, cells, strict=True))
    return ListEntry(volume.entry.place, volume.entry.account, fate, stored, note)


def _note(volume: AccountVolume, changes: VolumeChanges) -> str:
    return " ".join(
        f"Supersedes {old.typed} for {old.days.words}, {_origin(old)}."
        for old in changes.superseded_by(volume)
    )


def _origin(old: AccountVolume) -> str:
    return f"from meter {old.meter}" if old.meter else "the total of all its meters"

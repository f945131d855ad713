"""Taking back what a list of volumes recorded, and bringing back what it superseded."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field

from sqlmodel import col

from lab import InputError
from lab.common.advice import option
from lab.common.periods import Period
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.ledger.consequences import amounts_changed
from overstrength.ledger.lists.records import ListWithdrawal, held_only_by, withdrawn_among
from overstrength.ledger.volumes.comparing import rest_of
from overstrength.ledger.volumes.records import AccountVolume, VolumeSeries, volume_from
from overstrength.store.tables import AccountRow, VolumeRow
from overstrength.store.work import Work, in_chunks

_REPLACE_FIRST = (
    "a billed period cannot be left without a volume; first import the right volumes in place of "
    "these" + option("supersede")
)


@dataclass
class _Reversal:
    """What changes among the volumes."""

    removed: list[AccountVolume] = field(default_factory=list)
    restored: list[AccountVolume] = field(default_factory=list)
    rejoined: list[AccountVolume] = field(default_factory=list)
    """What was left of volumes that are now restored whole."""
    shares: list[AccountVolume] = field(default_factory=list)
    """Of volumes that come back for only some of their days."""
    doubts: list[tuple[int, str]] = field(default_factory=list)
    """Each after its account."""


def withdraw_volumes(work: Work, list_id: int) -> ListWithdrawal:
    """The volumes become what they would have been, had the list never been imported."""
    account_ids = {row.account_id for row in held_only_by(work, VolumeRow, list_id)}
    timeline, reversal = Timeline.of_accounts(work, account_ids), _Reversal()
    rows: dict[int, VolumeRow] = {}
    withdrawn: set[int] = set()
    for chunk in in_chunks(account_ids):
        theirs = col(VolumeRow.account_id).in_(chunk)
        rows |= {row.id: row for row in work.all(VolumeRow, theirs)}
        withdrawn |= withdrawn_among(work, VolumeRow, theirs)
    for (account_id, site_id, _), volumes in _by_series(rows.values()).items():
        standing = [volume for volume in volumes if not rows[volume.id].superseded]
        _reverse(reversal, volumes, standing, withdrawn, timeline.open_days(account_id, site_id))

    for volume in (*reversal.removed, *reversal.rejoined):
        work.change(rows[volume.id], superseded=True)
    for volume in reversal.restored:
        work.change(rows[volume.id], superseded=False)
    work.add_all(VolumeRow, [share.columns() for share in reversal.shares])
    back = [*reversal.restored, *reversal.shares]
    for action, volumes in (("withdrew a volume", reversal.removed), ("restored a volume", back)):
        for volume in volumes:
            work.audit(action, str(volume.days), after=volume.typed, account_id=volume.account_id)
    if changed := [*reversal.removed, *back]:
        _price_again(work, changed)
    return ListWithdrawal(
        {"Volumes that go": len(reversal.removed), "Volumes that come back": len(back)},
        tuple(
            f"Account {work.get(AccountRow, account_id, 'account').code}: {doubt}"
            for account_id, doubt in reversal.doubts
        ),
    )


def _by_series(rows: Collection[VolumeRow]) -> dict[VolumeSeries, list[AccountVolume]]:
    series = defaultdict(list)
    for volume in map(volume_from, rows):
        series[volume.series].append(volume)
    return series


def _reverse(
    reversal: _Reversal,
    volumes: Sequence[AccountVolume],
    standing: Sequence[AccountVolume],
    withdrawn: Collection[int],
    open_days: Sequence[Period],
) -> None:
    """A volume counts on the days that no later one covers. `volumes` are the oldest first."""
    origin: dict[int, int] = {}
    for volume in volumes:
        origin[volume.id] = origin[volume.share_of] if volume.share_of else volume.id
    gone = [volume for volume in volumes if origin[volume.id] in withdrawn]
    removed = [volume for volume in standing if origin[volume.id] in withdrawn]
    kept = [volume for volume in standing if origin[volume.id] not in withdrawn]
    reversal.removed += removed
    reversal.doubts += _measured_from(removed, kept)
    entered = [v for v in volumes if not v.share_of and v.id not in withdrawn]
    for number, old in enumerate(entered, start=1):
        if not any(map(old.clashes, gone)) or old in standing:
            continue
        covered = [later.days for later in entered[number:] if later.clashes(old)]
        own_shares = [volume for volume in kept if origin[volume.id] == old.id]
        if covered:
            covered += (share.days for share in own_shares)
            reversal.shares += rest_of(old, covered, open_days)
        else:
            reversal.restored.append(old)
            reversal.rejoined += own_shares


def _measured_from(
    removed: Sequence[AccountVolume], kept: Sequence[AccountVolume]
) -> Iterator[tuple[int, str]]:
    """A later volume stays, though it may rest on a reading that goes."""
    readings = {(v.source, v.trace.current_reading) for v in removed if v.trace.current_reading}
    for volume in kept:
        if (volume.source, previous := volume.trace.previous_reading) in readings:
            doubt = f"{volume.typed} for {volume.days} stays, and starts from this list's reading"
            yield volume.account_id, f"{doubt} of {previous}. Check it."


def _price_again(work: Work, changed: Sequence[AccountVolume]) -> None:
    since = min(volume.days.start for volume in changed)
    try:
        amounts_changed(work, {volume.account_id for volume in changed}, since)
    except InputError as error:
        raise InputError(*error.problems, _REPLACE_FIRST) from None

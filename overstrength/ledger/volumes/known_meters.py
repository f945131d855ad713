"""What each meter on record measures, for the lists that do not say."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from sqlalchemy import func, select
from sqlmodel import col

from lab.common.advice import Advice
from overstrength.ledger.volumes.records import BASIS_WORDS, WATER, AccountVolume, meter_key
from overstrength.store.tables import AccountRow, VolumeRow
from overstrength.store.work import Snapshot

KnownMeters = Mapping[tuple[str, str], str]
"""The basis of the latest volume, by account number and `meter_key`."""

_SAY_WHICH = Advice(
    'give its column the role "role" under [columns] in a --profile',
    page="say below which column tells what the meter measures",
)


def known_meters(snapshot: Snapshot) -> KnownMeters:
    meter = (col(AccountRow.code), col(VolumeRow.meter), col(VolumeRow.basis))
    query = (
        select(*meter)
        .select_from(VolumeRow)
        .join(AccountRow)
        .where(~col(VolumeRow.superseded), col(VolumeRow.site_id).is_(None))
        .where(col(VolumeRow.meter) != "", col(VolumeRow.basis) != "opening")
        .group_by(*meter)
        .order_by(func.max(VolumeRow.ends))
    )
    return {
        (code, meter_key(number)): "metered" if basis in WATER else basis
        for code, number, basis in snapshot.plain_rows(query)
    }


def changed_uses(new: Sequence[AccountVolume], known: KnownMeters) -> Iterator[str]:
    """A deduct meter that is taken for a supply moves the volume by twice its figure."""
    for volume in new:
        was = _known_basis(volume, known)
        if was and was != "metered" and volume.basis in WATER and not volume.site_id:
            yield (
                f"{volume.named}: it is on record as a {BASIS_WORDS[was].lower()}, but here it is "
                "added to the water supplied; check what it measures"
            )


def added_on_trust(new: Sequence[AccountVolume], known: KnownMeters) -> Iterator[str]:
    """For a list that does not say what its meters measure. Only the first case is named."""
    supplies: dict[int, list[AccountVolume]] = defaultdict(list)
    for volume in (each for each in new if each.meter and each.basis in WATER and not each.site_id):
        for other in supplies[volume.account_id]:
            pair = (volume, other)
            if volume.days.overlap(other.days) and not all(_known_basis(v, known) for v in pair):
                yield (
                    f"{volume.named}: it is added to meter {other.meter}, since the list does not "
                    "say what its meters measure. If any is for irrigation, or is not a water "
                    "meter, " + _SAY_WHICH
                )
                return
        supplies[volume.account_id].append(volume)


def _known_basis(volume: AccountVolume, known: KnownMeters) -> str:
    assert volume.entry is not None
    return known.get((volume.entry.account, meter_key(volume.meter)), "")

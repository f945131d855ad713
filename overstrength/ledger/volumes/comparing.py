"""Setting new volumes beside those on record: what repeats, what supersedes, and what looks odd."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import pairwise
from statistics import median_low
from typing import Any

from sqlalchemy import select
from sqlmodel import col

from lab import Problem
from lab.common.advice import option
from lab.common.numbers import plain
from lab.common.periods import Period
from lab.display_units import DisplayUnits
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.ledger.days import joined, without
from overstrength.ledger.units import units_of_accounts
from overstrength.ledger.volumes.meters import WATER, RecordedVolume, laid_out
from overstrength.queries import UNUSUAL
from overstrength.store.tables import VolumeRow
from overstrength.store.work import Snapshot, in_chunks
from surcharge.account import volume_on

VolumeSeries = tuple[int, int | None, str]
"""An account, perhaps a site, and what is measured. Volumes of one series may not overlap."""


@dataclass(frozen=True)
class AccountVolume:
    """A volume that is on record, and so has an `id`, or is about to be."""

    account_id: int
    site_id: int | None
    days: Period
    basis: str
    cubic_metres: Fraction
    typed: str
    id: int = 0
    named: str = ""
    """For messages: where it was given, and for which account."""

    @property
    def series(self) -> VolumeSeries:
        measured = "water" if self.site_id or self.basis in WATER else self.basis
        return self.account_id, self.site_id, measured

    @property
    def daily(self) -> Fraction:
        return self.cubic_metres / self.days.days

    def repeats(self, other: "AccountVolume") -> bool:
        return all(getattr(self, n) == getattr(other, n) for n in ("days", "basis", "cubic_metres"))

    def columns(self) -> dict[str, Any]:
        # A share by days may recur, and is then kept exact as a fraction, such as "1000/3".
        decimal = plain(self.cubic_metres, 40)
        is_exact = Fraction(decimal) == self.cubic_metres
        return {
            "account_id": self.account_id,
            "site_id": self.site_id,
            "starts": self.days.start,
            "ends": self.days.end,
            "basis": self.basis,
            "cubic_metres": decimal if is_exact else str(self.cubic_metres),
            "typed": self.typed,
        }


@dataclass
class VolumeChanges:
    """What recording some volumes would do."""

    added: list[AccountVolume] = field(default_factory=list)
    superseded: list[AccountVolume] = field(default_factory=list)
    kept: list[AccountVolume] = field(default_factory=list)
    """The shares of superseded volumes for the days that no new one covers."""
    problems: list[Problem] = field(default_factory=list)
    queries: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def changes_from(
    snapshot: Snapshot, volumes: Sequence[AccountVolume], *, supersede: bool
) -> VolumeChanges:
    arriving: dict[VolumeSeries, list[AccountVolume]] = defaultdict(list)
    for volume in volumes:
        arriving[volume.series].append(volume)
    account_ids = {volume.account_id for volume in volumes}
    recorded = _recorded(snapshot, account_ids)
    timeline = Timeline.of_accounts(snapshot, account_ids)
    units_of = units_of_accounts(snapshot, account_ids)
    changes, today = VolumeChanges(), snapshot.today
    for series, given in arriving.items():
        account_id, site_id, _ = series
        open_days, units = timeline.open_days(account_id, site_id), units_of[account_id]
        changes.problems += _overlaps(given)
        new = [volume for volume in given if not any(map(volume.repeats, recorded[series]))]
        changes.added += new
        changes.queries += _unusual(new, recorded[series] or given, units)
        changes.queries += (
            f"{volume.named}: {volume.days} has not begun; check the date"
            for volume in new
            if volume.days.start > today
        )
        for old in recorded[series]:
            if clashing := [volume for volume in new if volume.days.overlap(old.days)]:
                _supersede(changes, old, clashing, open_days, units, is_confirmed=supersede)
    return changes


def _recorded(snapshot: Snapshot, account_ids: set[int]) -> dict[VolumeSeries, list[AccountVolume]]:
    recorded: dict[VolumeSeries, list[AccountVolume]] = defaultdict(list)
    for chunk in in_chunks(account_ids):
        standing = select(VolumeRow).where(
            col(VolumeRow.account_id).in_(chunk), ~col(VolumeRow.superseded)
        )
        for row in snapshot.rows(standing):
            volume = AccountVolume(
                account_id=row.account_id,
                site_id=row.site_id,
                days=Period(row.starts, row.ends),
                basis=row.basis,
                cubic_metres=Fraction(row.cubic_metres),
                typed=row.typed,
                id=row.id,
            )
            recorded[volume.series].append(volume)
    return recorded


def _overlaps(given: Sequence[AccountVolume]) -> Iterator[Problem]:
    for earlier, later in pairwise(sorted(given, key=lambda volume: volume.days)):
        if earlier.days.overlap(later.days):
            yield Problem(
                "",
                f"{later.named} has {earlier.typed} for {earlier.days} on another row; give one "
                "row, with the total of its meters",
            )


def _supersede(
    changes: VolumeChanges,
    old: AccountVolume,
    new: Sequence[AccountVolume],
    open_days: Sequence[Period],
    units: DisplayUnits,
    *,
    is_confirmed: bool,
) -> None:
    first = new[0]
    pieces, covered = _pieces(old, open_days), [volume.days for volume in new]
    left = joined(days for piece in pieces for days in without(piece.days, covered))
    kept = [_share(old, days, volume_on(days, pieces)) for days in left]
    keeping = "".join(
        f", and {units.volume_words(each.cubic_metres, 3)} of it stays for {each.days}"
        for each in kept
    )
    is_reading = (old.basis, first.basis, old.days) == ("estimated", "metered", first.days)
    if not (is_confirmed or is_reading):
        cause = f"confirm that the new volume supersedes it{keeping}" + option("supersede")
        changes.problems.append(
            Problem("", f"{first.named} already has {old.typed} for {old.days}; " + cause)
        )
    if kept:
        changes.warnings.append(f"{first.named}: {old.typed} for {old.days} is superseded{keeping}")
    changes.superseded.append(old)
    changes.kept += kept


def _pieces(volume: AccountVolume, open_days: Sequence[Period]) -> list[RecordedVolume]:
    whole = RecordedVolume(
        volume.days, volume.cubic_metres, volume.id, volume.basis, volume.site_id
    )
    return list(laid_out(whole, open_days))


def _share(old: AccountVolume, days: Period, cubic_metres: Fraction) -> AccountVolume:
    typed = f"what is left of {old.typed} for {old.days}"
    return replace(old, id=0, days=days, cubic_metres=cubic_metres, typed=typed)


def _unusual(
    new: Sequence[AccountVolume], others: Sequence[AccountVolume], units: DisplayUnits
) -> Iterator[str]:
    """A slip of the unit or of a digit shows as a daily volume far from the account's median."""
    if not (new and (flowing := [volume.daily for volume in others if volume.cubic_metres])):
        return
    usual = median_low(flowing)
    low, high = usual / UNUSUAL, usual * UNUSUAL
    for volume in new:
        daily = volume.daily
        if daily >= high:
            far = f"{plain(daily / usual, 0, commas=True)} times"
        elif daily and daily <= low:
            far = f"1/{plain(usual / daily, 0, commas=True)} of"
        else:
            continue
        expected = units.volume_words(usual * volume.days.days, 1)
        yield (
            f"{volume.named}: {volume.typed} for {volume.days} is {far} its usual "
            f"{expected} in that time; check the figure and its unit"
        )

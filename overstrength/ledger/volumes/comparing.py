"""Setting new volumes beside those on record: what repeats, what supersedes, and what looks odd."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import islice

from lab import Problem
from lab.common.advice import option
from lab.common.periods import Period
from lab.display_units import DisplayUnits
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.ledger.days import joined, without
from overstrength.ledger.lists.report import ListFate
from overstrength.ledger.units import units_of_accounts
from overstrength.ledger.volumes import doubts
from overstrength.ledger.volumes.doubts import Volumes
from overstrength.ledger.volumes.meters import RecordedVolume, laid_out
from overstrength.ledger.volumes.read_dates import after_shared_dates
from overstrength.ledger.volumes.records import (
    NO_TRACE,
    AccountVolume,
    VolumeSeries,
    standing_volumes,
)
from overstrength.store.work import Snapshot
from surcharge.account import DatedVolume, volume_on


@dataclass
class VolumeChanges:
    """What recording some volumes would do."""

    added: list[AccountVolume] = field(default_factory=list)
    unchanged: list[AccountVolume] = field(default_factory=list)
    repeated: list[int] = field(default_factory=list)
    """The recorded volumes that the unchanged ones repeat."""
    superseded: list[AccountVolume] = field(default_factory=list)
    successions: dict[AccountVolume, list[AccountVolume]] = field(default_factory=dict)
    """For an added volume, those that it supersedes."""
    kept: list[AccountVolume] = field(default_factory=list)
    """The shares of superseded volumes for the days that no new one covers."""
    moved: list[AccountVolume] = field(default_factory=list)
    """Recorded volumes that now start a day later, since a new cycle ends on their first day."""
    problems: list[Problem] = field(default_factory=list)
    queries: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def superseded_by(self, added: AccountVolume) -> Volumes:
        return self.successions.get(added, ()) if self.successions else ()

    def fate(self, added: AccountVolume) -> ListFate:
        return ListFate.CHANGED if self.superseded_by(added) else ListFate.NEW


def changes_from(snapshot: Snapshot, volumes: Volumes, *, supersede: bool) -> VolumeChanges:
    arriving: dict[VolumeSeries, list[AccountVolume]] = defaultdict(list)
    for volume in volumes:
        arriving[volume.series].append(volume)
    account_ids = {volume.account_id for volume in volumes}
    recorded = standing_volumes(snapshot, account_ids)
    timeline = Timeline.of_accounts(snapshot, account_ids)
    units_of = units_of_accounts(snapshot, account_ids)
    changes, today = VolumeChanges(), snapshot.today
    for series, given in arriving.items():
        account_id, site_id, _ = series
        open_days, units = timeline.open_days(account_id, site_id), units_of[account_id]
        comparison = _SeriesComparison(changes, open_days, units, supersede)
        new = comparison.add(given, recorded[series])
        changes.queries += doubts.not_begun(new, today)
    return changes


@dataclass(frozen=True)
class _SeriesComparison:
    """Adds what follows from one series' volumes to the changes."""

    changes: VolumeChanges
    open_days: Sequence[Period]
    units: DisplayUnits
    may_supersede: bool

    def add(self, given: Volumes, recorded: Volumes) -> Volumes:
        """Return those that are new."""
        changes, new = self.changes, []
        given = after_shared_dates(given, [*given, *recorded])
        changes.problems += _overlaps(given)
        for volume in given:
            if repeated := [old.id for old in recorded if _repeats(volume, old, given)]:
                changes.unchanged.append(volume)
                changes.repeated += repeated
            else:
                new.append(volume)
        if not new:
            return new
        standing = list(new)
        for was, old in zip(recorded, after_shared_dates(recorded, new), strict=True):
            if clashing := [volume for volume in new if volume.clashes(old)]:
                standing += self._supersede(old, clashing)
                continue
            standing.append(old)
            if old is not was:
                changes.moved.append(old)
        changes.added += new
        changes.problems += self._beyond_the_supply(new, standing)
        changes.queries += doubts.unusual(new, recorded, self.units)
        changes.queries += doubts.broken_runs(standing)
        changes.queries += doubts.renamed_meters(new, recorded)
        return new

    def _supersede(self, old: AccountVolume, new: Volumes) -> Volumes:
        """Return what is kept of the old one."""
        first, changes = new[0], self.changes
        kept = rest_of(old, [volume.days for volume in new], self.open_days)
        keeping = "".join(
            f", and {self.units.volume_words(each.cubic_metres, 3)} of it stays for {each.days}"
            for each in kept
        )
        if not (self.may_supersede or _is_reading_of(old, first)):
            changes.problems.append(Problem("", _clash(first, old, keeping)))
        if kept:
            superseded = f"{old.typed} for {old.days} is superseded"
            changes.warnings.append(f"{first.named}: {superseded}{keeping}")
        changes.superseded.append(old)
        for volume in new:
            changes.successions.setdefault(volume, []).append(old)
        changes.kept += kept
        return kept

    def _beyond_the_supply(self, new: Volumes, standing: Volumes) -> Iterator[Problem]:
        """Until the supply is read for a deduct meter's days, there is nothing to compare."""
        if not (deducts := [volume for volume in standing if volume.is_deducted]):
            return
        supply = [volume for volume in standing if not volume.is_deducted]
        for days in sorted({deduct.days for deduct in deducts}):
            changed = [volume for volume in new if volume.days.overlap(days)]
            if not changed or without(days, [volume.days for volume in supply]):
                continue
            if (deducted := _total(days, deducts)) > (supplied := _total(days, supply)):
                culprit = max(changed, key=lambda volume: volume.is_deducted)
                words = self.units.volume_words
                yield Problem(
                    "",
                    f"{culprit.named}: {words(deducted, 3)} is deducted for {days}, which is more "
                    f"than the {words(supplied, 3)} supplied; check the readings and multipliers, "
                    "and that every supply meter is recorded",
                )


def _repeats(volume: AccountVolume, old: AccountVolume, given: Volumes) -> bool:
    """A meter's volume repeats a total on record only if it is the only meter given."""
    if not (volume.agrees_with(old) and volume.clashes(old)):
        return False
    if volume.source == old.source:
        return True
    return bool(volume.meter) and sum(map(old.clashes, given)) == 1


def _overlaps(given: Volumes) -> Iterator[Problem]:
    ordered = sorted(given, key=lambda volume: volume.days.start)
    for number, earlier in enumerate(ordered, start=1):
        for later in islice(ordered, number, None):
            if later.days.start > earlier.days.end:
                break
            if later.clashes(earlier):
                yield Problem("", _twice(later, earlier))
                break


def _twice(later: AccountVolume, earlier: AccountVolume) -> str:
    has = f"{later.named} has {earlier.typed} for {earlier.days} on another row"
    if later.meter and earlier.meter:
        return f"{has}; correct the dates or the meter's number, or leave out a row that repeats"
    return (
        f"{has}; if they are two meters, give each its own number in a meter column, or give one "
        "row with the total of its meters; otherwise leave one out"
    )


def _is_reading_of(estimate: AccountVolume, new: AccountVolume) -> bool:
    """Whether it is the actual figure for an estimate, and not perhaps another meter's."""
    if (estimate.basis, new.basis) != ("estimated", "metered") or estimate.days != new.days:
        return False
    from_readings = {estimate.trace.previous_reading, new.trace.previous_reading} - {""}
    return estimate.source == new.source and (bool(new.meter) or len(from_readings) < 2)


def _clash(new: AccountVolume, old: AccountVolume, keeping: str) -> str:
    """Superseding is offered only with the condition that makes it safe."""
    has = f"{new.named} already has {old.typed} for {old.days}"
    confirm = f"confirm that the new volume supersedes it{keeping}" + option("supersede")
    if new.meter and old.meter:
        return f"{has}; if this corrects it, " + confirm
    if new.meter:
        return f"{has}, as the total of its meters; if all of them are given here, " + confirm
    if old.meter:
        other = "if this is another meter's, give its number; if it is the total of them all"
        return f"{has} from meter {old.meter}; {other}, " + confirm
    other = "for another meter, give the total of them all; if this is the whole volume"
    return f"{has}; {other}, " + confirm


def rest_of(
    old: AccountVolume, covered: Sequence[Period], open_days: Sequence[Period]
) -> list[AccountVolume]:
    """A volume's shares for the days that others do not cover."""
    pieces = _pieces(old, open_days)
    left = joined(days for piece in pieces for days in without(piece.days, covered))
    return [_share(old, days, volume_on(days, pieces)) for days in left]


def _pieces(volume: AccountVolume, open_days: Sequence[Period]) -> list[RecordedVolume]:
    whole = RecordedVolume(
        volume.days, volume.cubic_metres, volume.id, volume.basis, volume.site_id
    )
    return list(laid_out(whole, open_days))


def _share(old: AccountVolume, days: Period, cubic_metres: Fraction) -> AccountVolume:
    typed = f"what is left of {old.typed} for {old.days}"
    share = replace(old, days=days, cubic_metres=cubic_metres, typed=typed, trace=NO_TRACE)
    return replace(share, id=0, share_of=old.id)


def _total(days: Period, volumes: Volumes) -> Fraction:
    return volume_on(days, (DatedVolume(each.days, each.cubic_metres) for each in volumes))

"""A volume as it is kept: whose, for which days, and from which meter and readings."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple

from sqlalchemy import select
from sqlmodel import col

from lab.common.numbers import plain
from lab.common.periods import Period
from lab.common.text import words
from overstrength.ledger.volumes.entries import VolumeEntry
from overstrength.store.tables import VolumeRow
from overstrength.store.work import Snapshot, in_chunks

WATER = ("metered", "estimated")
BASIS_WORDS = {
    "metered": "Metered water",
    "estimated": "Estimated",
    "deduct": "Deduct meter",
    "sewer_metered": "Sewer meter",
    "credit": "Sewer credit",
    "opening": "First reading",
}

VolumeSeries = tuple[int, int | None, str]
"""An account, perhaps a site, and what is measured. Only volumes of one series can clash."""


class MeterTrace(NamedTuple):
    """The readings behind a volume, where it has any."""

    previous_reading: str = ""
    current_reading: str = ""
    workings: str = ""

    @property
    def words(self) -> str:
        return self.workings or self.current_reading


NO_TRACE = MeterTrace()


@cache  # Speed: it is asked for each pair of volumes that are compared.
def meter_key(meter: str) -> str:
    """What makes two spellings one meter. A spreadsheet drops the zeros in front of a number.

    >>> meter_key("M-1001") == meter_key("m 1001"), meter_key("00417") == meter_key("417")
    (True, True)
    """
    return words(meter).replace(" ", "").lstrip("0") or meter


@dataclass(frozen=True)
class AccountVolume:
    """A volume that is on record, and so has an `id`, or is about to be."""

    account_id: int
    site_id: int | None
    days: Period
    basis: str
    cubic_metres: Fraction
    typed: str
    meter: str = ""
    trace: MeterTrace = NO_TRACE
    between_reads: bool = False
    id: int = 0
    list_id: int | None = None
    share_of: int | None = None
    entry: VolumeEntry | None = None
    """What it was measured from, if it is new."""
    named: str = ""
    """For messages: where it was given, and for which account and meter."""

    @property
    def series(self) -> VolumeSeries:
        is_flow = self.site_id and self.basis != "opening"
        measured = "water" if is_flow or self.basis in (*WATER, "deduct") else self.basis
        return self.account_id, self.site_id, measured

    @property
    def is_deducted(self) -> bool:
        return self.basis == "deduct"

    @property
    def source(self) -> tuple[bool, str]:
        """Which of a series' meters it came from."""
        return self.is_deducted, meter_key(self.meter)

    @property
    def daily(self) -> Fraction:
        return self.cubic_metres / self.days.days

    def clashes(self, other: "AccountVolume") -> bool:
        """Whether both measure some of the same water, as a total and one of its meters do."""
        if not self.days.overlap(other.days):
            return False
        if self.meter and other.meter:
            return meter_key(self.meter) == meter_key(other.meter)
        return self.is_deducted == other.is_deducted

    def agrees_with(self, other: "AccountVolume") -> bool:
        """Whether the figures are the same, whichever meter they are from."""
        if self.days != other.days:
            return False
        readings = {self.trace.current_reading, other.trace.current_reading} - {""}
        is_equal = (self.basis, self.cubic_metres) == (other.basis, other.cubic_metres)
        return is_equal and len(readings) < 2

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
            "meter": self.meter,
            "between_reads": self.between_reads,
            "list_id": self.list_id,
            "share_of": self.share_of,
            **self.trace._asdict(),
        }


def volume_from(row: Any) -> AccountVolume:
    return AccountVolume(
        account_id=row.account_id,
        site_id=row.site_id,
        days=Period(row.starts, row.ends),
        basis=row.basis,
        cubic_metres=Fraction(row.cubic_metres),
        typed=row.typed,
        meter=row.meter,
        trace=MeterTrace(row.previous_reading, row.current_reading, row.workings),
        between_reads=row.between_reads,
        id=row.id,
        list_id=row.list_id,
        share_of=row.share_of,
    )


def standing_volumes(
    snapshot: Snapshot, account_ids: Iterable[int]
) -> dict[VolumeSeries, list[AccountVolume]]:
    """The accounts' volumes that are not superseded, in the order in which they were recorded."""
    recorded: dict[VolumeSeries, list[AccountVolume]] = defaultdict(list)
    for chunk in in_chunks(account_ids):
        standing = select(VolumeRow).where(
            col(VolumeRow.account_id).in_(chunk), ~col(VolumeRow.superseded)
        )
        for row in snapshot.rows(standing.order_by(col(VolumeRow.id))):
            volume = volume_from(row)
            recorded[volume.series].append(volume)
    return recorded

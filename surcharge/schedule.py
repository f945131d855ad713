"""Which rates apply to which days of a billing period. The same for every account."""

from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from functools import lru_cache

from lab import InputError
from lab.common.periods import DAY, Period
from surcharge.charges import Charge
from surcharge.charges.dependent import Minimum
from surcharge.months import Slice, slices
from surcharge.tariff import Tariff, Version
from surcharge.workings import OmittedLine


@dataclass(frozen=True, eq=False)
class Part:
    """The days of a billing period under one version of the rates."""

    version: Version
    days: Period
    share: Fraction
    """Of the days that are priced on the same terms."""
    slices: tuple[Slice, ...]


@dataclass(frozen=True)
class Schedule:
    parts: tuple[Part, ...]
    lines: dict[str, list[tuple[Part, Charge]]]
    """The charges on each line of the bill, in the order of the tariff file."""
    analytes: tuple[str, ...]
    notices: tuple[str, ...]
    expired: bool
    omitted: tuple[OmittedLine, ...]
    every_line: dict[str, list[tuple[Part, Charge]]]
    """The lines of the whole bill, which steps can read even where they are left out."""

    def lines_of(self, kind: type[Charge]) -> set[str]:
        """The keys of the lines that hold a kind of charge."""
        charges = (charge for line in self.lines.values() for _, charge in line)
        return {charge.line for charge in charges if isinstance(charge, kind)}


@lru_cache(maxsize=256)  # Speed: saves 50 ms in 2,000 bills.
def schedule(tariff: Tariff, period: Period, priced: Period, full: bool) -> Schedule:
    """Split the priced days of a period at each change of rates. Past their end, the last go on."""
    if priced.start < (first := tariff.versions[0].start):
        raise InputError(f"the period {priced} starts before {tariff.name}, in force from {first}")
    parts, notices, expired = [], list(tariff.warnings), False
    last_days = [version.start - DAY for version in tariff.versions[1:]] + [date.max]
    for version, last_day in zip(tariff.versions, last_days, strict=True):
        days = Period(max(version.start, priced.start), min(last_day, priced.end))
        if days.days < 1:
            continue
        share = Fraction(days.days, priced.days)
        pieces = tuple(slices(days, period, tariff.prorate_years))
        parts.append(Part(version.rules, days, share, pieces))
        if not version.covers(days.end):
            expired = True
            notices.append(
                f"The rates of {tariff.name} ended on {version.end}. This is calculated at those "
                "last rates; load the current ones before billing."
            )
        if version.rules.terms.notice:
            notices.append(version.rules.terms.notice)
    lines: dict[str, list[tuple[Part, Charge]]] = {}
    every_line: dict[str, list[tuple[Part, Charge]]] = {}
    omitted: dict[str, OmittedLine] = {}
    for part in parts:
        for charge in part.version.charges.values():
            every_line.setdefault(charge.line, []).append((part, charge))
            if full or not _whole_bill_only(charge, part.version):
                lines.setdefault(charge.line, []).append((part, charge))
            else:
                omitted.setdefault(charge.line, OmittedLine(charge.line, charge.title))
    analytes = dict.fromkeys(analyte for part in parts for analyte in part.version.analytes)
    return Schedule(
        parts=tuple(parts),
        lines=lines,
        analytes=tuple(analytes),
        notices=tuple(dict.fromkeys(notices)),
        expired=expired,
        omitted=tuple(omitted.values()),
        every_line=every_line,
    )


def _whole_bill_only(charge: Charge, version: Version) -> bool:
    """A minimum cannot be worked out from only some of the lines that it tops up."""
    if isinstance(charge, Minimum):
        return any(c.whole_bill_only for c in version.charges.values() if c.line in charge.of)
    return charge.whole_bill_only

"""A bill's inputs as JSON, and back.

Stored bills depend on these forms. Add to them if need be, but keep every field readable.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import astuple
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeVar

from lab import ANALYTES, Kind, Result, Sample
from lab.common.periods import Period
from limits import Permit
from surcharge import Account, DatedVolume, Fee, HauledLoad, Sewer

T = TypeVar("T")


def packed_days(days: Period) -> list[str]:
    return [days.start.isoformat(), days.end.isoformat()]


def unpacked_days(days: Sequence[str]) -> Period:
    return Period(*map(date.fromisoformat, days))


def packed_account(account: Account) -> dict[str, Any]:
    return {
        "volume": _text(account.volume),
        "readings": _packed_readings(account.readings),
        "estimated": account.estimated,
        "closed": account.closed,
        "facts": account.facts,
        "sewers": list(map(_packed_sewer, account.sewers)),
        "loads": list(map(astuple, account.loads)),
        "fees": list(map(astuple, account.fees)),
    }


def unpacked_account(packed: dict[str, Any]) -> Account:
    return Account(
        volume=_maybe(Fraction, packed["volume"]),
        readings=_unpacked_readings(packed),
        estimated=packed["estimated"],
        closed=packed["closed"],
        facts=packed["facts"],
        sewers=list(map(_unpacked_sewer, packed["sewers"])),
        loads=[_unpacked_load(*fields) for fields in packed["loads"]],
        fees=[Fee(title, Decimal(amount), section) for title, amount, section in packed["fees"]],
    )


def _packed_sewer(sewer: Sewer) -> dict[str, Any]:
    samples: dict[Sample, list[Any]] = {}
    for r in sewer.results:
        analysis = (r.analyte, r.value, r.qualifier, r.withheld)
        # Only an analyte outside the catalogue can be in a unit other than its standard one.
        unit = () if r.analyte in ANALYTES else (r.unit,)
        samples.setdefault(r.sample, []).append(analysis + unit)
    return {
        "site": sewer.site,
        "flow": _text(sewer.flow),
        "readings": _packed_readings(sewer.readings),
        "admitted": list(sewer.admitted),
        "permits": [(p.section, p.analyte, p.start, p.end) for p in sewer.permits],
        "samples": [
            (s.id, s.date, s.kind, s.start, s.end, s.flow, s.by_customer, results)
            for s, results in samples.items()
        ],
    }


def _unpacked_sewer(packed: dict[str, Any]) -> Sewer:
    site, results = packed["site"], []
    for label, day, kind, start, end, flow, by_customer, analyses in packed["samples"]:
        sample = Sample(
            site=site,
            id=label,
            date=date.fromisoformat(day),
            kind=Kind(kind),
            start=_maybe(datetime.fromisoformat, start),
            end=_maybe(datetime.fromisoformat, end),
            flow=_maybe(Decimal, flow),
            by_customer=by_customer,
        )
        for analyte, value, qualifier, withheld, *unit in analyses:
            value = _maybe(Decimal, value)
            result = Result(sample, analyte, value, qualifier, withheld=withheld)
            results.append(result._replace(unit=unit[0]) if unit else result)
    return Sewer(
        site=site,
        results=results,
        flow=_maybe(Fraction, packed["flow"]),
        admitted=packed["admitted"],
        permits=[_unpacked_permit(site, *fields) for fields in packed.get("permits", ())],
        readings=_unpacked_readings(packed),
    )


def _unpacked_permit(site: str, section: str, analyte: str, *days: str) -> Permit:
    """Without its figures, since only its dates bear on a bill."""
    term = unpacked_days(days)
    return Permit.model_construct(
        site=site, section=section, analyte=analyte, start=term.start, end=term.end
    )


def _unpacked_load(
    axles: int, solids: str | None, label: str, day: str | None = None
) -> HauledLoad:
    return HauledLoad(axles, _maybe(Decimal, solids), label, _maybe(date.fromisoformat, day))


def _packed_readings(readings: Iterable[DatedVolume]) -> list[Any]:
    return [(packed_days(reading.days), str(reading.cubic_metres)) for reading in readings]


def _unpacked_readings(packed: dict[str, Any]) -> list[DatedVolume]:
    readings = packed.get("readings", ())
    return [DatedVolume(unpacked_days(days), Fraction(volume)) for days, volume in readings]


def _text(value: Fraction | None) -> str | None:
    return None if value is None else str(value)


def _maybe(read: Callable[[str], T], text: str | None) -> T | None:
    return None if text is None else read(text)

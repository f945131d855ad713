"""Recording the volumes that bills are priced on."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import Any, get_args

from sqlalchemy import select
from sqlmodel import col

import lab
from lab import InputError, Problem, ReadOptions, Upload
from lab.numbers import plain
from lab.periods import Period
from lab.problems import attempt, did_you_mean, located, refuse
from overstrength.access import ACCOUNT_KEEPERS, Actor
from overstrength.ledger.consequences import amounts_changed
from overstrength.ledger.terms import site_named, sites_of
from overstrength.ledger.volumes import WATER
from overstrength.store.database import Database
from overstrength.store.tables import Account, Volume, VolumeBasis
from overstrength.store.work import Work, in_chunks

_COLUMNS = {
    "account": ["account", "account number", "account no", "account id", "compte"],
    "period": ["period", "month", "billing period", "période", "mois"],
    "start": ["period start", "start", "start date", "from"],
    "end": ["period end", "end", "end date", "to"],
    "volume": ["volume", "consumption", "usage", "consommation"],
    "unit": ["unit", "units", "unité"],
    "basis": ["basis", "kind", "type", "source"],
    "site": ["site", "sewer"],
}
_BASES = {"": "metered", "actual": "metered", "estimate": "estimated", "sewer": "sewer_metered"}
_BASES |= {
    "sewer_meter": "sewer_metered",
    "sewer_metering": "sewer_metered",
    "sewer_credit": "credit",
}


@dataclass(frozen=True)
class VolumeEntry:
    """A volume as it was typed. With a site, it is the measured flow through that one sewer."""

    account: str
    period: str
    volume: str
    basis: str = "metered"
    site: str = ""
    place: str = ""


@dataclass(frozen=True)
class VolumesSaved:
    added: int
    superseded: int
    unchanged: int
    warnings: tuple[str, ...] = ()


def record_volume(
    db: Database, actor: Actor, entry: VolumeEntry, *, supersede: bool = False
) -> VolumesSaved:
    with db.work(actor, *ACCOUNT_KEEPERS) as work:
        return _save(work, [entry], supersede, f"{entry.account}, {entry.period}: {entry.volume}")


def import_volumes(
    db: Database,
    actor: Actor,
    file: Upload | Path,
    options: ReadOptions | None = None,
    *,
    supersede: bool = False,
) -> VolumesSaved:
    """Record every volume in a file, or none.

    A reading replaces an estimate by itself. Any other change to a recorded volume needs
    `supersede`. A blank volume is no volume, and is counted in the warnings.
    """
    actor.require(*ACCOUNT_KEEPERS)
    needed = ("account", "volume", "unit")
    listing = lab.read_table(
        file,
        _COLUMNS,
        required=needed,
        numbers=["volume"],
        dates=["period", "start", "end"],
        options=options or ReadOptions(),
    )
    entries = [
        VolumeEntry(
            c["account"],
            _month(c["period"]) or "..".join(filter(None, (c["start"], c["end"]))),
            f"{c['volume']} {c['unit']}",
            c["basis"],
            c["site"],
            place,
        )
        for place, c in listing
        if c["volume"]
    ]
    warnings = [
        f"{place}: no volume, so nothing was recorded" for place, c in listing if not c["volume"]
    ]
    if unused := sorted({name for row in listing.rows[:1] for name in row.cells} - _COLUMNS.keys()):
        warnings.append(f"{file.name}: these columns are not used: {', '.join(unused)}")
    with db.work(actor, *ACCOUNT_KEEPERS) as work:
        saved = _save(work, entries, supersede, file.name)
    return replace(saved, warnings=(*warnings, *listing.notes()))


@cache
def _month(text: str) -> str:
    """A spreadsheet turns 2025-06 into a day, so a month's first or last day means the month."""
    try:
        period = Period.parse(text)
    except InputError:
        return text
    month = Period.month_of(period.start)
    return str(month) if period.days == 1 and period.start in (month.start, month.end) else text


def _save(
    work: Work, entries: Sequence[VolumeEntry], supersede: bool, subject: str
) -> VolumesSaved:
    problems: list[Problem] = []
    accounts: dict[str, int] = dict(
        map(tuple, work.rows(select(col(Account.code), col(Account.id))))
    )
    parsed = [(entry, attempt(problems, _row, work, entry, accounts)) for entry in entries]
    rows = [(entry, row) for entry, row in parsed if row]
    recorded: dict[tuple[Any, ...], list[Any]] = defaultdict(list)
    for chunk in in_chunks({row["account_id"] for _, row in rows}):
        current = select(Volume).where(col(Volume.account_id).in_(chunk), ~col(Volume.superseded))
        for old in work.session.connection().execute(current).mappings():
            recorded[_series(dict(old))].append(dict(old))

    new, replaced = [], {}
    for entry, row in rows:
        series = recorded[_series(row)]
        clashes = [o for o in series if o["starts"] <= row["ends"] and row["starts"] <= o["ends"]]
        if same := [old for old in clashes if _same(row, old) and "claimed" not in old]:
            same[0]["claimed"] = True
            continue
        for old in clashes:
            if objection := _objection(old, row, supersede):
                problems.append(Problem(entry.place, f"account {entry.account} {objection}"))
            replaced[old.get("id")] = old
            series.remove(old)
        series.append(row | {"claimed": True})
        new.append(row)
    refuse(problems)

    for old_id, old in replaced.items():
        work.change(work.get(Volume, old_id, "volume"), superseded=True)
        work.audit(
            "superseded a volume",
            str(_period(old)),
            before=old["typed"],
            account_id=old["account_id"],
        )
    if new:
        work.add_all(Volume, new)
        touched = {row["account_id"] for row in new}
        only = next(iter(touched)) if len(touched) == 1 else None
        work.audit("recorded volumes", subject, after={"volumes": len(new)}, account_id=only)
        amounts_changed(work, touched, min(row["starts"] for row in [*new, *replaced.values()]))
    return VolumesSaved(len(new), len(replaced), len(rows) - len(new))


def _row(work: Work, entry: VolumeEntry, accounts: Mapping[str, int]) -> dict[str, Any]:
    with located(entry.place):
        if entry.account not in accounts:
            hint = did_you_mean(entry.account, accounts) if len(accounts) < 1000 else ""
            raise InputError(f'there is no account "{entry.account}"{hint}')
        site_id = site_named(work, entry.site).id if entry.site else None
        if site_id and site_id not in sites_of(work, [accounts[entry.account]]):
            raise InputError(f"{entry.site} is not a site of account {entry.account}")
        period, basis = _parsed_period(entry.period), _basis(entry.basis)
        if site_id and basis == "credit":
            raise InputError("a credit is for the whole account, so it takes no site")
        return {
            "account_id": accounts[entry.account],
            "site_id": site_id,
            "starts": period.start,
            "ends": period.end,
            "basis": basis,
            "cubic_metres": plain(lab.volume(entry.volume), 40),
            "typed": entry.volume,
        }


@cache
def _parsed_period(text: str) -> Period:
    if (period := Period.parse(text)).days == 1:
        raise InputError(f'"{text}" is one day; give a month, or a range of two days or more')
    return period


@cache
def _basis(text: str) -> str:
    word = "_".join(text.lower().replace("-", " ").split())
    if (basis := _BASES.get(word, word)) not in get_args(VolumeBasis):
        raise InputError(f'basis "{text}" is not one of {", ".join(get_args(VolumeBasis))}')
    return basis


def _series(row: Mapping[str, Any]) -> tuple[Any, ...]:
    """Volumes of one series may not overlap in time."""
    kind = "water" if row["site_id"] or row["basis"] in WATER else row["basis"]
    return row["account_id"], row["site_id"], kind


def _period(row: Mapping[str, Any]) -> Period:
    return Period(row["starts"], row["ends"])


def _same(row: Mapping[str, Any], old: Mapping[str, Any]) -> bool:
    same_volume = Fraction(row["cubic_metres"]) == Fraction(old["cubic_metres"])
    return same_volume and (_period(row), row["basis"]) == (_period(old), old["basis"])


def _objection(old: Mapping[str, Any], row: Mapping[str, Any], supersede: bool) -> str:
    has = f"{old['typed']} for {_period(old)}"
    if "claimed" in old:
        return f"has {has} on an earlier row; give one row, with the total of its meters"
    is_reading = (old["basis"], row["basis"]) == ("estimated", "metered")
    if supersede or (is_reading and _period(old) == _period(row)):
        return ""
    return f"already has {has}; confirm that the new volume supersedes it (--supersede)"

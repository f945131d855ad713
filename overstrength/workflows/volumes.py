"""Recording the volumes that bills are priced on."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import get_args

from sqlalchemy import select
from sqlmodel import col

import lab
from lab import InputError, Problem, ReadOptions, Upload
from lab.common.periods import Period
from lab.common.problems import attempt, did_you_mean, located, refuse
from overstrength.access import ACCOUNT_KEEPERS, Actor
from overstrength.ledger.accounts.lookup import site_named, sites_of
from overstrength.ledger.consequences import amounts_changed
from overstrength.ledger.units import units_of_account
from overstrength.ledger.volumes.comparing import AccountVolume, changes_from
from overstrength.queries import ask
from overstrength.store.database import Database
from overstrength.store.tables import AccountRow, VolumeBasis, VolumeRow
from overstrength.store.work import Work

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
_RANGE = re.compile(r"\.\.| to ")  # 2025-05-15..2025-06-14, or 2025-05-15 to 2025-06-14
_MOST_IN_A_DAY = 1_000_000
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
    may_be_a_month: bool = False
    """A spreadsheet turns 2025-06 into a day, so a month's first or last day means the month."""


@dataclass(frozen=True)
class VolumesSaved:
    added: int
    superseded: int
    unchanged: int
    warnings: tuple[str, ...] = ()


def record_volume(
    db: Database,
    actor: Actor,
    entry: VolumeEntry,
    *,
    supersede: bool = False,
    confirmed: Collection[str] | None = None,
) -> VolumesSaved:
    with db.work(actor, *ACCOUNT_KEEPERS) as work:
        subject = f"{entry.account}, {entry.period}: {entry.volume}"
        return _save(work, [entry], subject, supersede, confirmed)


def import_volumes(
    db: Database,
    actor: Actor,
    file: Upload | Path,
    options: ReadOptions | None = None,
    *,
    supersede: bool = False,
    confirmed: Collection[str] | None = None,
) -> VolumesSaved:
    """Record every volume in a file, or none.

    A reading replaces an estimate by itself. Any other change to a recorded volume needs
    `supersede`. A blank volume is no volume, and is counted in the warnings. One far from the
    usual is queried, for which see `queries.ask`.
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
            c["period"] or "..".join(filter(None, (c["start"], c["end"]))),
            f"{c['volume']} {c['unit']}",
            c["basis"],
            c["site"],
            place,
            may_be_a_month=bool(c["period"]),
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
        saved = _save(work, entries, file.name, supersede, confirmed)
    return replace(saved, warnings=(*saved.warnings, *warnings, *listing.notes()))


def _save(
    work: Work,
    entries: Sequence[VolumeEntry],
    subject: str,
    supersede: bool,
    confirmed: Collection[str] | None,
) -> VolumesSaved:
    problems: list[Problem] = []
    accounts = dict(work.plain_rows(select(col(AccountRow.code), col(AccountRow.id))))
    volumes = [found for e in entries if (found := attempt(problems, _volume, work, e, accounts))]
    changes = changes_from(work, volumes, supersede=supersede)
    refuse([*problems, *changes.problems])
    warnings = (*ask(changes.queries, confirmed), *changes.warnings)

    for old in changes.superseded:
        work.change(work.get(VolumeRow, old.id, "volume"), superseded=True)
        work.audit(
            "superseded a volume", str(old.days), before=old.typed, account_id=old.account_id
        )
    if added := changes.added:
        work.add_all(VolumeRow, [volume.columns() for volume in (*added, *changes.kept)])
        touched = {volume.account_id for volume in added}
        only = next(iter(touched)) if len(touched) == 1 else None
        work.audit("recorded volumes", subject, after={"volumes": len(added)}, account_id=only)
        first_day = min(volume.days.start for volume in (*added, *changes.superseded))
        amounts_changed(work, touched, first_day)
    return VolumesSaved(len(added), len(changes.superseded), len(volumes) - len(added), warnings)


def _volume(work: Work, entry: VolumeEntry, accounts: Mapping[str, int]) -> AccountVolume:
    with located(entry.place):
        if entry.account not in accounts:
            hint = did_you_mean(entry.account, accounts) if len(accounts) < 1000 else ""
            raise InputError(f'there is no account "{entry.account}"{hint}')
        site_id = site_named(work, entry.site).id if entry.site else None
        if site_id and site_id not in sites_of(work, [accounts[entry.account]]):
            raise InputError(f"{entry.site} is not a site of account {entry.account}")
        days, basis = _period(entry.period, entry.may_be_a_month), _basis(entry.basis)
        if site_id and basis == "credit":
            raise InputError("a credit is for the whole account, so it takes no site")
        cubic_metres = lab.volume(entry.volume)
        if cubic_metres > _MOST_IN_A_DAY * days.days:
            most = units_of_account(work, accounts[entry.account]).volume_words(_MOST_IN_A_DAY, 0)
            raise InputError(
                f"{entry.volume} is more than {most} a day, which no account "
                "discharges; check the figure and its unit"
            )
        return AccountVolume(
            account_id=accounts[entry.account],
            site_id=site_id,
            days=days,
            basis=basis,
            cubic_metres=cubic_metres,
            typed=entry.volume,
            named=str(Problem(entry.place, f"account {entry.account}")),
        )


@cache  # Speed: saves 5 s in 48,000 volumes.
def _period(text: str, may_be_a_month: bool) -> Period:
    """A lone date may be when the meter was read. One day's volume is "2025-06-01..2025-06-01"."""
    period = Period.parse(text)
    if period.days > 1 or _RANGE.search(text):
        return period
    month = Period.month_of(period.start)
    if may_be_a_month and period.start in (month.start, month.end):
        return month
    raise InputError(f'"{text}" is one day; give a month, or its first and last days')


def _basis(text: str) -> str:
    word = "_".join(text.lower().replace("-", " ").split())
    if (basis := _BASES.get(word, word)) not in get_args(VolumeBasis):
        raise InputError(f'basis "{text}" is not one of {", ".join(get_args(VolumeBasis))}')
    return basis

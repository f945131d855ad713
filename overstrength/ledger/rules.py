"""The tariffs and limit sets in use: a utility's stored files, before the bundled ones."""

from collections.abc import Collection
from dataclasses import replace
from datetime import date
from functools import lru_cache

from sqlalchemy import select
from sqlmodel import col

from lab import InputError
from lab.common.rule_files import RuleFile
from limits import LimitSet
from limits.limit import Limit
from limits.limit_set import limit_shelf
from overstrength.ledger.accounts.lookup import tariffs_held
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.rule_files import load_rules
from overstrength.store.tables import AccountRow, RuleKind, StoredRules
from overstrength.store.work import Snapshot, Work
from surcharge import Tariff
from surcharge.loading import tariff_from, tariff_shelf

Texts = tuple[tuple[str, str], ...]

PERMITS_ONLY = LimitSet(
    name="permits",
    title="Site permits",
    source="",
    notes=(),
    resample_days=None,
    penalties={},
    noncompliance=None,
    permits=(),
    versions=(),
    files=(),
)
"""Stands in for the limit set of a tariff that has none."""


def stored_texts(snapshot: Snapshot, kind: RuleKind) -> dict[str, str]:
    """The newest text of each name."""
    query = select(col(StoredRules.name), col(StoredRules.text))
    query = query.where(col(StoredRules.kind) == kind).order_by(col(StoredRules.id))
    return dict(map(tuple, snapshot.rows(query)))


def tariff_names(snapshot: Snapshot) -> list[str]:
    return tariff_shelf(stored_texts(snapshot, "tariff")).names()


def tariff_named(snapshot: Snapshot, name: str) -> Tariff:
    # Speed: this is asked for each account and sample, and the texts take 0.6 ms to fetch.
    if (key := f"tariff {name}") not in snapshot.cache:
        tariffs, limit_sets = stored_texts(snapshot, "tariff"), stored_texts(snapshot, "limits")
        snapshot.cache[key] = _load(name, tuple(tariffs.items()), tuple(limit_sets.items()))
    tariff: Tariff = snapshot.cache[key]
    return tariff


@lru_cache(maxsize=64)  # Speed: saves 11 ms for each tariff in each transaction.
def _load(name: str, tariffs: Texts, limit_sets: Texts) -> Tariff:
    lineage = tariff_shelf(dict(tariffs)).open(name, None)
    return tariff_from(lineage, limit_shelf(dict(limit_sets)).open, stored=True)


def tariff_of(work: Work, account: AccountRow, day: date) -> Tariff:
    if span := Timeline.of_accounts(work, [account.id]).nearest(account.id, day):
        return tariff_named(work, span.tariff)
    raise InputError(f"account {account.code} has no tariff")


def currency_of(snapshot: Snapshot, timeline: Timeline, account_id: int, day: date) -> str:
    """That of the account's tariff on a day. Empty for an account that has never had one."""
    span = timeline.nearest(account_id, day)
    return tariff_named(snapshot, span.tariff).currency if span else ""


def limit_set_of(
    snapshot: Snapshot, timeline: Timeline, account_id: int, day: date
) -> LimitSet | None:
    """The one that the account's tariff names on a day."""
    span = timeline.nearest(account_id, day)
    return tariff_named(snapshot, span.tariff).limit_set if span else None


def tariffs_with_tests(snapshot: Snapshot) -> dict[str, LimitSet]:
    """Those in use whose limit sets define significant non-compliance, with those sets."""
    named = {name: tariff_named(snapshot, name).limit_set for name in tariffs_held(snapshot)}
    return {name: each for name, each in named.items() if each and each.noncompliance}


def limits_at(snapshot: Snapshot, site_ids: Collection[int]) -> list[Limit]:
    """Every limit that the tariffs of some sites' holders have named, the oldest first."""
    timeline = Timeline.of_sites(snapshot, site_ids)
    names = dict.fromkeys(stay.tariff for n in site_ids for stay in timeline.stays(n))
    limit_sets = (tariff_named(snapshot, name).limit_set for name in names)
    return [limit for limit_set in limit_sets if limit_set for limit in limit_set.limits]


def rules_from(snapshot: Snapshot, file: RuleFile, *, stored: bool = False) -> Tariff | LimitSet:
    # Without a folder, a stored file can name only other stored or bundled ones.
    own = (stored_texts(snapshot, "tariff"), stored_texts(snapshot, "limits"))
    return load_rules(replace(file, folder=None), *own, stored=stored)

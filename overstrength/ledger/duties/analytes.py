"""What a sample is to be tested for, and the kind of sample that takes."""

from collections.abc import Iterable, Sequence
from datetime import date

from lab import ANALYTES, InputError, Kind
from lab.names import key_named, not_in_catalogue
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.ledger.results.own_analytes import defined_anywhere
from overstrength.ledger.rules import tariff_named
from overstrength.store.work import Snapshot
from surcharge import Tariff

_WHERE_NONE_IS_CHARGED = ["bod", "tss"]


def tests_named(snapshot: Snapshot, names: Iterable[str]) -> list[str]:
    """The keys for some analytes, given as keys or as a lab would name them."""
    return list(dict.fromkeys(_key(snapshot, name.strip()) for name in names))


def _key(snapshot: Snapshot, name: str) -> str:
    if key := (name if name in ANALYTES else key_named(name)):
        return key
    for own in defined_anywhere(snapshot):
        if key := own.named(name):
            return key
    raise InputError(not_in_catalogue(name))


def tariffs_at(snapshot: Snapshot, timeline: Timeline, site_id: int, since: date) -> list[Tariff]:
    """Those of whoever holds a site, on a day or later."""
    names = (stay.tariff for stay in timeline.stays(site_id) if stay.days.end >= since)
    return [tariff_named(snapshot, name) for name in dict.fromkeys(names)]


def usual_tests(tariffs: Sequence[Tariff], day: date) -> list[str]:
    """For a duty to sample that names no analyte."""
    charged = (analyte for tariff in tariffs for analyte in tariff.version_on(day).analytes)
    return list(dict.fromkeys(charged)) or _WHERE_NONE_IS_CHARGED


def kind_for_a_mean(tariffs: Sequence[Tariff], analyte: str) -> str:
    """The kind of sample that counts towards a bill. Empty if either does."""
    rules = (tariff.averaging for tariff in tariffs)
    return "" if all(analyte in rule.grabs_count_for for rule in rules) else Kind.COMPOSITE.value

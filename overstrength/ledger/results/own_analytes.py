"""The analytes that the rules of a site define for themselves."""

from collections.abc import Iterable
from dataclasses import replace

from sqlalchemy import select
from sqlmodel import col

from lab import Reading
from lab.own_analytes import OwnAnalytes
from lab.sites import KnownSites
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.ledger.rules import tariff_named, tariff_names
from overstrength.store.tables import Site
from overstrength.store.work import Snapshot


def defined_by(snapshot: Snapshot, tariffs: Iterable[str]) -> list[OwnAnalytes]:
    """By some tariffs and their limit sets."""
    loaded = [tariff_named(snapshot, name) for name in dict.fromkeys(tariffs)]
    rules = [*loaded, *(tariff.limit_set for tariff in loaded)]
    return [each.own_analytes for each in rules if each and each.own_analytes]


def defined_anywhere(snapshot: Snapshot) -> list[OwnAnalytes]:
    return defined_by(snapshot, tariff_names(snapshot))


def without_own_names(snapshot: Snapshot, reading: Reading) -> Reading:
    """A name is not unknown when, wherever and whenever it was sampled, the rules define it."""
    anywhere = defined_anywhere(snapshot) if reading.unknown else []
    names = {each.name for each in reading.unknown if any(own.named(each.name) for own in anywhere)}
    if not names:
        return reading
    sampled = {(r.analyte, r.sample) for r in reading.results if r.analyte in names}
    ids: dict[str, int] = dict(map(tuple, snapshot.rows(select(col(Site.name), col(Site.id)))))
    known, typed = KnownSites(ids), {sample.site for _, sample in sampled}
    site_ids = {name: ids[site] for name in typed if (site := known.meant_by(name))}
    timeline = Timeline.of_sites(snapshot, set(site_ids.values()))
    for name, sample in sampled:
        site_id = site_ids.get(sample.site)
        holders = timeline.holders(site_id, sample.date) if site_id else ()
        if not any(own.named(name) for own in defined_by(snapshot, (s.tariff for s in holders))):
            names.discard(name)
    return replace(reading, unknown=tuple(u for u in reading.unknown if u.name not in names))

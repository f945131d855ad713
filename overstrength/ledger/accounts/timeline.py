"""Who held a site on a day, under which terms and permits. Every rule that needs to know asks here.

Terms are entered with a first day, and the rest follows from the dates:

- Terms last until the next ones start. Of two from the same day, the later entry stands.
- Closing an account ends any terms that had been entered for later days.
- An account answers for a site's samples only on the days when it holds the site.
- An account's first sites apply from its beginning, but not over days when they were another's.
- An account with no first day holds a site only after those who had left when it was entered.
  Such terms are now refused, but the first format took them.
- A permit is theirs who held the site when it began, and does not pass to a successor.
"""

import json
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, and_, false, or_, select
from sqlmodel import col

from lab.common.periods import DAY, Period
from limits import Permit
from overstrength.ledger.accounts.lookup import accounts_at, site_names
from overstrength.ledger.days import joined, within
from overstrength.ledger.permits.figures import permit_from
from overstrength.store.tables import SitePermit, Terms, TermsSite
from overstrength.store.work import Snapshot, in_chunks


@dataclass(frozen=True)
class Span:
    """The days on which one set of terms applied to an open account."""

    days: Period
    tariff: str
    facts: Mapping[str, str]
    site_ids: tuple[int, ...]


class Stay(NamedTuple):
    """Days on which an account held a site, under one tariff."""

    account_id: int
    days: Period
    tariff: str


class HeldPermit(NamedTuple):
    permit_id: int
    account_id: int
    permit: Permit
    """Cut down to the account's days at the site."""


@dataclass(frozen=True)
class _EnteredSpan:
    """A span, with what is known of how it was entered."""

    span: Span
    number: int
    """Terms are numbered in the order in which they were entered."""
    ended_by: int | None
    """The number of the terms, or of the closing, that came next."""
    sites_left: Collection[int]
    sites_named_on: date | None = None
    """For terms that had no site: the first day of those whose sites they borrow."""


@dataclass
class Timeline:
    """Some sites and accounts through time. Make one with `of_accounts` or `of_sites`."""

    _snapshot: Snapshot
    _entries: Mapping[int, Sequence[_EnteredSpan]]
    _site_ids: Collection[int]
    _stays: dict[int, list[Stay]] = field(default_factory=dict)

    @classmethod
    def of_accounts(cls, snapshot: Snapshot, account_ids: Iterable[int]) -> "Timeline":
        """The accounts, and their sites with everyone else who has held those."""
        entries = _entries_of(snapshot, account_ids)
        site_ids = {n for own in entries.values() for entry in own for n in entry.span.site_ids}
        entries |= _entries_of(snapshot, accounts_at(snapshot, site_ids) - entries.keys())
        return cls(snapshot, entries, site_ids)

    @classmethod
    def of_sites(cls, snapshot: Snapshot, site_ids: Iterable[int]) -> "Timeline":
        site_ids = set(site_ids)
        return cls(snapshot, _entries_of(snapshot, accounts_at(snapshot, site_ids)), site_ids)

    @cached_property
    def site_names(self) -> dict[int, str]:
        return site_names(self._snapshot, self._site_ids)

    def spans(self, account_id: int) -> Sequence[Span]:
        """An account's terms in order. Entering the same ones again does not split them."""
        return self._spans.get(account_id, ())

    def as_entered(self, account_id: int) -> list[Span]:
        """The same, but each from the day that it was given, and with only the sites it named."""
        return list(self.by_number(account_id).values())

    def by_number(self, account_id: int) -> dict[int, Span]:
        """The terms as they were entered, by the numbers of their rows."""
        return {
            entry.number: replace(entry.span, site_ids=()) if entry.sites_named_on else entry.span
            for entry in self._entries.get(account_id, ())
        }

    def during(self, account_id: int, period: Period) -> list[Span]:
        """An account's terms, cut down to a period."""
        return [
            span if span.days == days else Span(days, span.tariff, span.facts, span.site_ids)
            for span in self.spans(account_id)
            for days in within(period, [span.days])
        ]

    def nearest(self, account_id: int, day: date) -> Span | None:
        """The terms on a day, or else the last before it, or else the first after."""
        spans = self.spans(account_id)
        started = [span for span in spans if span.days.start <= day]
        return started[-1] if started else next(iter(spans), None)

    def open_days(self, account_id: int, site_id: int | None = None) -> list[Period]:
        """When an account was open. With a site, only while its terms had that site."""
        spans = self.spans(account_id)
        return joined(span.days for span in spans if site_id is None or site_id in span.site_ids)

    def stays(self, site_id: int) -> list[Stay]:
        """Everyone's days at a site, earliest first."""
        if site_id not in self._stays:
            stays = _stays_at(site_id, self._claims[site_id])
            self._stays[site_id] = sorted(stays, key=lambda stay: stay.days)
        return self._stays[site_id]

    def holders(self, site_id: int, day: date) -> list[Stay]:
        return [stay for stay in self.stays(site_id) if day in stay.days]

    def days_at(self, account_id: int, site_id: int) -> list[Period]:
        """The days whose samples at a site are an account's to answer for."""
        return joined(stay.days for stay in self.stays(site_id) if stay.account_id == account_id)

    def occupancies(self, site_id: int) -> list[list[Stay]]:
        """A site's stays, divided wherever it passes wholly to someone new."""
        found: list[list[Stay]] = []
        for stay in self.stays(site_id):
            before = found[-1] if found else []
            if any(s.account_id == stay.account_id or stay.days.start in s.days for s in before):
                before.append(stay)
            else:
                found.append([stay])
        return found

    def has_permits(self, site_id: int) -> bool:
        return bool(self._granted[site_id])

    def permits(self, site_id: int) -> list[HeldPermit]:
        """A site's permits in the order of granting, once for each account that holds them."""
        held = []
        for row in self._granted[site_id]:
            permit, term = permit_from(row, self.site_names[site_id]), Period(row.starts, row.ends)
            starts = [stay.days.start for stay in self.stays(site_id) if stay.days.overlap(term)]
            first_held = max(term.start, min(starts, default=term.start))
            for holder in self.holders(site_id, first_held):
                for days in within(term, self.days_at(holder.account_id, site_id)):
                    cut = permit.model_copy(update={"start": days.start, "end": days.end})
                    held.append(HeldPermit(row.id, holder.account_id, cut))
        return held

    @cached_property
    def _spans(self) -> dict[int, list[Span]]:
        return {account_id: _run_together(own) for account_id, own in self._entries.items()}

    @cached_property
    def _claims(self) -> dict[int, list[tuple[int, _EnteredSpan]]]:
        claims: dict[int, list[tuple[int, _EnteredSpan]]] = defaultdict(list)
        for account_id, entries in self._entries.items():
            for entry in entries:
                for site_id in entry.span.site_ids:
                    claims[site_id].append((account_id, entry))
        return claims

    @cached_property
    def _granted(self) -> dict[int, list[SitePermit]]:
        granted: dict[int, list[SitePermit]] = defaultdict(list)
        for chunk in in_chunks(self._site_ids):
            standing = (col(SitePermit.site_id).in_(chunk), ~col(SitePermit.revoked))
            for row in self._snapshot.all(SitePermit, *standing):
                granted[row.site_id].append(row)
        return granted


def held_by(snapshot: Snapshot, account_id: int, site_id: Any, day: Any) -> ColumnElement[bool]:
    """For a query with these columns: the rows from an account's own days at its sites."""
    timeline = Timeline.of_accounts(snapshot, [account_id])
    stays = (
        and_(col(site_id) == site, col(day).between(days.start, days.end))
        for site in timeline.site_names
        for days in timeline.days_at(account_id, site)
    )
    return or_(false(), *stays)


def _run_together(entries: Iterable[_EnteredSpan]) -> list[Span]:
    spans: list[Span] = []
    for span in (entry.span for entry in entries):
        if spans and _goes_on(spans[-1], span):
            spans[-1] = replace(span, days=Period(spans[-1].days.start, span.days.end))
        else:
            spans.append(span)
    return spans


def _goes_on(span: Span, following: Span) -> bool:
    touches = (following.days.start - span.days.end).days == 1
    return touches and replace(span, days=following.days) == following


def _stays_at(site_id: int, claims: Sequence[tuple[int, _EnteredSpan]]) -> Iterator[Stay]:
    for account_id, entry in claims:
        days = entry.span.days
        others = (other for holder, other in claims if holder != account_id)
        taken = [day for other in others if (day := _gives_way_until(entry, other, site_id))]
        if taken and max(taken) >= days.end:
            continue
        if taken:
            days = Period(max(days.start, max(taken) + DAY), days.end)
        yield Stay(account_id, days, entry.span.tariff)


def _gives_way_until(entry: _EnteredSpan, other: _EnteredSpan, site_id: int) -> date | None:
    """Days at a site that were only implied give way to another account's, up to this day."""
    if other.sites_named_on:
        return None
    if entry.sites_named_on:
        was_there_before = other.span.days.start < entry.sites_named_on
        return other.span.days.end if was_there_before else None
    had_left = site_id in other.sites_left and (other.ended_by or 0) < entry.number
    return other.span.days.end if had_left and entry.span.days.start == date.min else None


def _entries_of(snapshot: Snapshot, account_ids: Iterable[int]) -> dict[int, list[_EnteredSpan]]:
    """Speed: an import needs them twice, and loading them once saves 80 ms in 2,000 accounts."""
    wanted, loaded = list(account_ids), snapshot.memo(Terms, TermsSite)
    loaded |= _load_entries(snapshot, {n for n in wanted if n not in loaded})
    return {n: loaded[n] for n in sorted(wanted) if n in loaded}


def _load_entries(snapshot: Snapshot, account_ids: Iterable[int]) -> dict[int, list[_EnteredSpan]]:
    entries = {}
    for chunk in in_chunks(account_ids):
        wanted = col(Terms.account_id).in_(chunk) & ~col(Terms.withdrawn)
        sites: dict[int, tuple[int, ...]] = defaultdict(tuple)
        links = select(col(TermsSite.terms_id), col(TermsSite.site_id)).join(Terms).where(wanted)
        for terms_id, site_id in snapshot.rows(links.order_by(col(TermsSite.site_id))):
            sites[terms_id] += (site_id,)
        rows: dict[int, list[Any]] = defaultdict(list)
        for row in snapshot.rows(select(Terms).where(wanted).order_by(col(Terms.id))):
            rows[row.account_id].append(row)
        for account_id, entered in rows.items():
            entries[account_id] = _with_first_sites(list(_history(_standing(entered), sites)))
    return entries


def _standing(entered: Sequence[Any]) -> list[Any]:
    """The rows of terms that no later entry has replaced or ended, by their first days."""
    by_day: dict[date, Any] = {}
    for row in entered:
        if not row.tariff:
            by_day = {day: earlier for day, earlier in by_day.items() if day < row.starts}
        by_day[row.starts] = row
    return [by_day[day] for day in sorted(by_day)]


def _history(rows: Sequence[Any], sites: Mapping[int, tuple[int, ...]]) -> Iterator[_EnteredSpan]:
    for row, following in zip(rows, [*rows[1:], None], strict=True):
        if not row.tariff:
            continue
        days = Period(row.starts, following.starts - DAY if following else date.max)
        span = Span(days, row.tariff, json.loads(row.facts), sites[row.id])
        if following:
            yield _EnteredSpan(
                span, row.id, following.id, set(span.site_ids) - set(sites[following.id])
            )
        else:
            yield _EnteredSpan(span, row.id, ended_by=None, sites_left=())


def _with_first_sites(entries: list[_EnteredSpan]) -> list[_EnteredSpan]:
    first = next((entry.span for entry in entries if entry.span.site_ids), None)
    for n, entry in enumerate(entries):
        if first is None or entry.span is first:
            break
        span = replace(entry.span, site_ids=first.site_ids)
        entries[n] = replace(entry, span=span, sites_named_on=first.days.start)
    return entries

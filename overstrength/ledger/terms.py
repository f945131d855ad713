"""Accounts through time: which tariff, facts and sites they had on a day."""

import json
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from sqlalchemy import select
from sqlmodel import col

from lab import InputError
from lab.periods import DAY, Period
from lab.problems import did_you_mean
from overstrength.store.tables import Account, Site, Terms, TermsSite
from overstrength.store.work import View, in_chunks

ALWAYS = Period(date.min, date.max)


@dataclass(frozen=True)
class Span:
    """The days on which one set of terms applied to an open account."""

    days: Period
    tariff: str
    facts: Mapping[str, str]
    site_ids: tuple[int, ...]


def spans_of(view: View, account_ids: Iterable[int]) -> dict[int, list[Span]]:
    """Each account's terms in order. Of two from the same day, the later entry stands."""
    spans: dict[int, list[Span]] = defaultdict(list)
    for chunk in in_chunks(account_ids):
        wanted = col(Terms.account_id).in_(chunk)
        sites: dict[int, list[int]] = defaultdict(list)
        links = select(col(TermsSite.terms_id), col(TermsSite.site_id)).join(Terms).where(wanted)
        for terms_id, site_id in view.rows(links.order_by(col(TermsSite.site_id))):
            sites[terms_id].append(site_id)
        ends: dict[int, date] = {}
        newest_first = (col(Terms.starts).desc(), col(Terms.id).desc())
        for row in view.rows(select(Terms).where(wanted).order_by(*newest_first)):
            next_start = ends.get(row.account_id)
            ends[row.account_id] = row.starts
            if row.tariff and next_start != row.starts:
                days = Period(row.starts, next_start - DAY if next_start else date.max)
                span = Span(days, row.tariff, json.loads(row.facts), tuple(sites[row.id]))
                spans[row.account_id].insert(0, span)
    return spans


def during(spans: Sequence[Span], period: Period) -> list[Span]:
    return [span for span in spans if span.days.overlap(period)]


def span_on(view: View, account_id: int, day: date) -> Span | None:
    """The terms on a day, or else the account's last ones."""
    spans = spans_of(view, [account_id])[account_id]
    return next(iter(during(spans, Period(day, day)) or spans[-1:]), None)


def first_day_at(
    view: View, site_id: int, history: Sequence[Span], span: Span, earliest: date
) -> date:
    """The first day, from `earliest` on, whose samples at a site are an account's to answer for.

    Those from before it came count too, unless they are of a former occupant who has left.
    """
    joined = span.days.start
    for earlier in reversed(history):
        if site_id in earlier.site_ids and (joined - earlier.days.end).days == 1:
            joined = earlier.days.start
    if joined <= earliest:
        return earliest
    everyone = spans_of(view, accounts_at(view, [site_id])).values()
    before = [[s for s in spans if site_id in s.site_ids] for spans in everyone if spans != history]
    before = [spans for spans in before if spans and spans[0].days.start < joined]
    stayed = any(during(spans, Period(joined, joined)) for spans in before)
    return joined if before and not stayed else earliest


def accounts_at(view: View, site_ids: Iterable[int]) -> set[int]:
    """The accounts that have ever discharged through the sites."""
    query = select(col(Terms.account_id)).join(TermsSite).distinct()
    return {
        account_id
        for chunk in in_chunks(site_ids)
        for (account_id,) in view.rows(query.where(col(TermsSite.site_id).in_(chunk)))
    }


def sites_of(view: View, account_ids: Iterable[int]) -> set[int]:
    """The sites through which the accounts have ever discharged."""
    spans = spans_of(view, account_ids).values()
    return {site_id for history in spans for span in history for site_id in span.site_ids}


def site_names(view: View, site_ids: Collection[int]) -> dict[int, str]:
    query = select(col(Site.id), col(Site.name))
    chunks = (view.rows(query.where(col(Site.id).in_(chunk))) for chunk in in_chunks(site_ids))
    return {site_id: name for rows in chunks for site_id, name in rows}


def account_coded(view: View, code: str) -> Account:
    """An account by its code. Another customer's is refused just as if it did not exist."""
    found = view.all(Account, col(Account.code) == code.strip())
    if found and view.actor.sees(found[0].id):
        return found[0]
    known: Iterable[str] = (
        [] if view.actor.is_customer else view.session.scalars(select(col(Account.code)))
    )
    raise InputError(f'there is no account "{code}"{did_you_mean(code, known)}')


def site_named(view: View, name: str) -> Site:
    if found := view.all(Site, col(Site.name) == name.strip()):
        return found[0]
    known = view.session.scalars(select(col(Site.name)))
    raise InputError(f'there is no site "{name}"{did_you_mean(name, known)}')

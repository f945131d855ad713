"""New terms for an account: whether they change anything, and what their dates make of them."""

import json
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from lab import InputError, Problem
from lab.common.advice import Advice, command
from lab.common.periods import DAY, Period
from lab.common.problems import refuse
from overstrength.ledger.accounts.timeline import Span, Timeline
from overstrength.ledger.days import ALWAYS, includes, within, without
from overstrength.store.tables import Terms, TermsSite
from overstrength.store.work import Snapshot, Work


@dataclass(frozen=True)
class NewTerms:
    """With no tariff, they close the account."""

    account_id: int
    code: str
    starts: date
    tariff: str = ""
    facts: Mapping[str, str] = field(default_factory=dict)
    site_ids: tuple[int, ...] = ()
    place: str = ""
    repeats: bool = False
    """The account has them on that day already. They are kept, in case earlier ones change."""

    def are(self, span: Span) -> bool:
        return (self.tariff, self.facts, self.site_ids) == (span.tariff, span.facts, span.site_ids)


def as_change(asked: NewTerms, timeline: Timeline) -> NewTerms | None:
    """The terms to add to an account that exists, or None if they were entered before."""
    key, day = asked.account_id, asked.starts
    if day == date.min:
        return _without_a_day(asked, timeline.spans(key))
    if any(asked.are(span) and span.days.start == day for span in timeline.as_entered(key)):
        return None
    has_them = any(map(asked.are, timeline.during(key, Period(day, day))))
    holds_the_sites = all(includes(timeline.days_at(key, n), day) for n in asked.site_ids)
    return replace(asked, repeats=has_them and holds_the_sites)


def _without_a_day(asked: NewTerms, history: Sequence[Span]) -> NewTerms | None:
    """Only an account's first sites need none."""
    if any(map(asked.are, history)):
        return None
    has_had_a_site = any(span.site_ids for span in history)
    if history and not has_had_a_site and replace(asked, site_ids=()).are(history[-1]):
        return replace(asked, starts=history[-1].days.start)
    cause = (
        f"account {asked.code} exists with another tariff, facts or sites; give the day from "
        "which the change applies"
    )
    where = Advice(', in a column "from" or as --changes-from', page="")
    raise InputError(Problem(asked.place, cause + where))


def with_first_day(day: date, account_id: int, code: str, timeline: Timeline) -> list[NewTerms]:
    """An account's whole history, entered again so that it starts on another day."""
    spans = [span for span in timeline.as_entered(account_id) if span.days.end >= day]
    if not spans:
        raise InputError(f"account {code} is closed by {day}; to open it again, give it new terms")
    spans[0] = replace(spans[0], days=Period(day, spans[0].days.end))
    closed = without(ALWAYS, (span.days for span in spans))
    terms = [NewTerms(account_id, code, days.start) for days in closed]
    for span in spans:
        starts = span.days.start
        terms.append(NewTerms(account_id, code, starts, span.tariff, span.facts, span.site_ids))
    return sorted(terms, key=lambda each: each.starts)


def store_terms(work: Work, terms: Sequence[NewTerms], list_id: int | None = None) -> None:
    rows = [
        {
            "account_id": each.account_id,
            "starts": each.starts,
            "tariff": each.tariff,
            "facts": json.dumps(each.facts),
            "list_id": list_id,
        }
        for each in terms
    ]
    links = [
        {"terms_id": terms_id, "site_id": site_id}
        for terms_id, each in zip(work.add_all(Terms, rows), terms, strict=True)
        for site_id in each.site_ids
    ]
    work.add_all(TermsSite, links)


def terms_cautions(
    snapshot: Snapshot, terms: Sequence[NewTerms], codes: Mapping[int, str], known: Collection[str]
) -> Iterator[str]:
    """Where the dates make of stored terms something that their maker may not expect."""
    timeline = Timeline.of_accounts(snapshot, {each.account_id for each in terms})
    refuse([problem for each in terms for problem in _after_a_leaver(each, timeline)])
    entered = {(each.account_id, each.starts) for each in terms}
    for each in terms:
        span = timeline.nearest(each.account_id, each.starts)
        assert span is not None
        if each.repeats:
            yield from _first_day_stands(each, span, timeline)
            continue
        if span.days.end != date.max and (each.account_id, span.days.end + DAY) not in entered:
            yield (
                f"Account {each.code} has these terms only until {span.days.end}, because what "
                "was entered for later days still stands."
            )
        for site_id in each.site_ids:
            others = {codes[n] for n in _neighbours(each.account_id, site_id, span, timeline)}
            if neighbours := ", ".join(sorted(others.intersection(known))):
                yield (
                    f"Account {each.code} shares {timeline.site_names[site_id]} with account "
                    f"{neighbours}, and each pays on its samples. If one took over from the "
                    "other, close the one that left, from the day of the change."
                )


def _after_a_leaver(terms: NewTerms, timeline: Timeline) -> Iterator[Problem]:
    """With no first day, nobody can tell whether an account followed another or shared with it."""
    for site_id in terms.site_ids if terms.starts == date.min else ():
        days = timeline.days_at(terms.account_id, site_id)
        if days and days[0].start != date.min:
            yield Problem(
                terms.place,
                f"another account had {timeline.site_names[site_id]} until {days[0].start - DAY}; "
                f'give the day from which account {terms.code} has it, in a column "from"',
            )


def _first_day_stands(terms: NewTerms, span: Span, timeline: Timeline) -> Iterator[str]:
    if span == timeline.spans(terms.account_id)[0] and span.days.start < terms.starts:
        since = "the beginning" if span.days.start == date.min else span.days.start
        yield (
            f"Account {terms.code} has had these terms since {since}, and is still billed from "
            f"then. If it came only on {terms.starts}, correct its first day"
            + command("account open")
            + "."
        )


def _neighbours(account_id: int, site_id: int, span: Span, timeline: Timeline) -> set[int]:
    own = within(span.days, timeline.days_at(account_id, site_id))
    stays = timeline.stays(site_id)
    return {stay.account_id for stay in stays if within(stay.days, own)} - {account_id}

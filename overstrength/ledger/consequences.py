"""What follows from any change: exceedances, sampling that is due, and adjustments that are due."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date

from sqlalchemy import select
from sqlmodel import col

from lab import Result
from lab.periods import Period
from lab.problems import located
from overstrength.ledger.findings import sync_exceedances
from overstrength.ledger.frozen import inputs_of
from overstrength.ledger.inputs import Inputs, gather, to_cents
from overstrength.ledger.results import Loaded, load_at
from overstrength.ledger.rules import tariff_named
from overstrength.ledger.terms import accounts_at, site_names, sites_of, spans_of
from overstrength.store.tables import AdjustmentDue, Exceedance, IssuedBill, SamplingDue
from overstrength.store.work import View, Work, in_chunks
from surcharge import Account, Bill, Sewer
from surcharge.needs import SamplingNeed, sampling_needs


def sites_changed(
    work: Work, site_ids: Collection[int], since: date = date.min, known: Loaded | None = None
) -> int:
    """Call after results, permits or limits change. Returns how many exceedances it opened.

    `known` is all of the sites' results, if the caller has them at hand.
    """
    first_new = work.next_id(Exceedance)
    for chunk in [list(site_ids)] if known else in_chunks(site_ids):
        loaded = known or load_at(work, chunk)
        results = loaded.by_site()
        sync_exceedances(work, chunk, results, loaded.sample_ids)
        _note_sampling_due(work, chunk, results)
    amounts_changed(work, accounts_at(work, site_ids), since)
    return work.next_id(Exceedance) - first_new


def terms_changed(work: Work, account_ids: Collection[int], since: date = date.min) -> None:
    """Call after accounts' tariffs, facts or sites change."""
    site_ids = sites_of(work, account_ids)
    sites_changed(work, site_ids, since)
    amounts_changed(work, set(account_ids) - accounts_at(work, site_ids), since)


def amounts_changed(work: Work, account_ids: Iterable[int], since: date = date.min) -> None:
    """Call after anything else that bears on bills, to find those that now need adjusting."""
    for chunk in in_chunks(account_ids):
        if not (issued := latest_documents(work, chunk, since)):
            continue
        reached = select(col(IssuedBill.id)).where(
            col(IssuedBill.account_id).in_(chunk), col(IssuedBill.ends) >= since
        )
        work.clear(AdjustmentDue, col(AdjustmentDue.bill_id).in_(reached))
        due = [
            {"account_id": document.account_id, "bill_id": document.id, "cents": difference}
            for document, _, bill in repriced(work, issued)
            if (difference := to_cents(bill.total) - document.total_cents)
        ]
        work.add_all(AdjustmentDue, due)


def latest_documents(view: View, account_ids: Collection[int], since: date) -> list[IssuedBill]:
    """For each billed period that ends on or after a day, its bill or else its last adjustment."""
    documents = view.all(
        IssuedBill, col(IssuedBill.account_id).in_(account_ids), col(IssuedBill.ends) >= since
    )
    return list({(d.account_id, d.starts): d for d in documents}.values())


def repriced(
    view: View, documents: Iterable[IssuedBill], trying_review: int | None = None
) -> Iterator[tuple[IssuedBill, Inputs, Bill]]:
    """Issued periods priced on today's records. A change that prevents this is refused."""
    periods: dict[Period, dict[int, IssuedBill]] = defaultdict(dict)
    for document in documents:
        periods[Period(document.starts, document.ends)][document.account_id] = document
    for period, by_account in sorted(periods.items()):
        found = {i.account_id: i for i in gather(view, by_account, period, trying_review)}
        for account_id, document in by_account.items():
            inputs = found.get(account_id) or replace(
                inputs_of(view, document), account=Account(closed=True)
            )
            with located(f"{document.number} for {period.words} could no longer be priced"):
                bill = inputs.price(full=document.whole_bill)
            yield document, inputs, bill


def needs_at(
    view: View, site_ids: Collection[int], results: Mapping[str, Sequence[Result]]
) -> dict[int, list[SamplingNeed]]:
    """What each site needs for the means that its accounts' present tariffs ask for."""
    sites = site_names(view, site_ids)
    tariffs: dict[int, set[str]] = defaultdict(set)
    for history in spans_of(view, accounts_at(view, site_ids)).values():
        for span in (span for span in history if span.days.end >= view.today):
            for site_id in sites.keys() & span.site_ids:
                tariffs[site_id].add(span.tariff)
    needs: dict[int, list[SamplingNeed]] = defaultdict(list)
    today = view.today
    for site_id, names in tariffs.items():
        sewer = Sewer(sites[site_id], results.get(sites[site_id], ()))
        for tariff in (tariff_named(view, name) for name in sorted(names)):
            analytes = tariff.version_on(today).analytes
            needs[site_id] += sampling_needs(tariff.averaging, sewer, analytes, today)
    return needs


def _note_sampling_due(
    work: Work, site_ids: Collection[int], results: Mapping[str, Sequence[Result]]
) -> None:
    for chunk in in_chunks(site_ids):
        work.clear(SamplingDue, col(SamplingDue.site_id).in_(chunk))
    due = [
        {"site_id": site_id, "due_on": min(need.lapses_on or date.min for need in needs)}
        for site_id, needs in needs_at(work, site_ids, results).items()
        if needs
    ]
    work.add_all(SamplingDue, due)

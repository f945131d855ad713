"""The customer's side of a review: asking for one, adding to it, and withdrawing it."""

import json
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import lab
from lab import InputError, ReadOptions, Result, Upload
from lab.common.advice import option
from lab.sites import KnownSites
from overstrength.access import Actor, Role
from overstrength.ledger.accounts.lookup import account_coded, site_names, sites_of
from overstrength.ledger.bills.issued import bill_numbered, workings_of
from overstrength.ledger.imports.files import keep
from overstrength.ledger.imports.pdfs import PdfConfirmation, handed_in, only_confirmed
from overstrength.ledger.imports.states import open_import
from overstrength.ledger.notes import add_note
from overstrength.ledger.results.loading import add_results, add_samples
from overstrength.ledger.reviews.states import OPEN, move
from overstrength.store.database import Database
from overstrength.store.tables import Review, ReviewBill, ReviewKind
from overstrength.store.work import Work, required

LARGEST_ATTACHMENT = 25_000_000

# An officer can enter a request that arrived on paper.
_APPLICANTS = (Role.CUSTOMER, Role.OFFICER)


@dataclass(frozen=True)
class Evidence:
    """What a customer brings. Results are read like any lab file; the rest is kept as it is."""

    results: Sequence[Upload] = ()
    quality: Sequence[Upload] = ()
    """Documents on the accuracy and precision of the analyses."""
    other: Sequence[Upload] = ()
    options: ReadOptions = ReadOptions()
    confirm_pdf: PdfConfirmation = False


def request_review(
    db: Database,
    actor: Actor,
    bills: Collection[str],
    grounds: str,
    charges: Collection[str] = (),
    evidence: Evidence | None = None,
) -> int:
    """Ask for bills to be reviewed, by their numbers. `charges` are line keys; none means all."""
    with db.work(actor, *_APPLICANTS) as work:
        documents = {document.id: document for document in (bill_numbered(work, n) for n in bills)}
        account_ids = {document.account_id for document in documents.values()}
        if len(account_ids) != 1:
            raise InputError("a review names one or more bills, all of one account")
        lines = {
            line.key: line.title for d in documents.values() for line in workings_of(work, d).lines
        }
        if unknown := set(charges) - lines.keys():
            raise InputError(f"the bills have no line {', '.join(sorted(unknown))}")
        titles = [title for key, title in lines.items() if key in charges or not charges]
        review = _open(work, account_ids.pop(), "review", grounds, titles)
        work.add_all(ReviewBill, [{"review_id": review.id, "bill_id": n} for n in documents])
        _attach(work, review, evidence or Evidence())
        return review.id


def request_sampling(
    db: Database, actor: Actor, code: str, grounds: str, evidence: Evidence | None = None
) -> int:
    """Ask the utility to sample again."""
    with db.work(actor, *_APPLICANTS) as work:
        review = _open(work, account_coded(work, code).id, "sampling", grounds, [])
        _attach(work, review, evidence or Evidence())
        return review.id


def add_to_review(
    db: Database, actor: Actor, review_id: int, message: str, evidence: Evidence | None = None
) -> None:
    """Send a message or more evidence. The customer's answer lets a waiting review go on."""
    with db.work(actor, *_APPLICANTS) as work:
        review, evidence = work.get(Review, review_id, "review"), evidence or Evidence()
        if review.state not in OPEN:
            raise InputError(f"review {review_id} is closed, so nothing can be added")
        names = [upload.name for upload in (*evidence.results, *evidence.quality, *evidence.other)]
        attached = f" Attached: {', '.join(names)}." if names else ""
        add_note(work, required(message + attached, "a message or a file"), review_id=review.id)
        _attach(work, review, evidence)
        after = {"message": message, "files": names}
        work.audit(
            "added to a review", f"review {review.id}", after=after, account_id=review.account_id
        )
        if review.state == "more information needed" and (actor.is_customer or names):
            move(work, review, "under review")


def withdraw_review(db: Database, actor: Actor, review_id: int, reason: str = "") -> None:
    with db.work(actor, *_APPLICANTS) as work:
        move(work, work.get(Review, review_id, "review"), "withdrawn", reason)


def _open(
    work: Work, account_id: int, kind: ReviewKind, grounds: str, charges: list[str]
) -> Review:
    review = Review(
        account_id=account_id,
        kind=kind,
        charges=json.dumps(charges),
        grounds=required(grounds, "a statement of the grounds"),
        submitted_at=work.now,
        submitted_by=work.actor.name,
    )
    work.add(review)
    action = "requested a review" if kind == "review" else "requested more sampling"
    work.audit(action, f"review {review.id}", after=review.grounds, account_id=account_id)
    return review


def _attach(work: Work, review: Review, evidence: Evidence) -> None:
    for upload in (*evidence.results, *evidence.quality, *evidence.other):
        if len(upload.data) > LARGEST_ATTACHMENT:
            raise InputError(f"{upload.name} is larger than {LARGEST_ATTACHMENT // 10**6} MB")
    for purpose, uploads in (("quality", evidence.quality), ("other", evidence.other)):
        for upload in uploads:
            keep(work, upload, review_id=review.id, purpose=purpose)
    if evidence.results:
        _add_results(work, review, evidence)


def _add_results(work: Work, review: Review, evidence: Evidence) -> None:
    sites = site_names(work, sites_of(work, [review.account_id]))
    site_ids = {name: site_id for site_id, name in sites.items()}
    results, ours = _read_at_our_sites(work, review, evidence, site_ids)
    elsewhere = _quoted({result.sample.site for result in results} - ours.keys())
    if not ours:
        raise InputError(
            f"the results are from {elsewhere}; if that is the lab's name for one of the "
            f"account's sites ({', '.join(sorted(site_ids))}), say which" + option("site")
        )
    kept = [_as_the_customers(r, ours[r.sample.site]) for r in results if r.sample.site in ours]
    samples = list(dict.fromkeys(result.sample for result in kept))
    record = open_import(work, "review", f"Review {review.id}", len(kept))
    add_results(work, record, kept, add_samples(work, samples, site_ids, review.id))

    note = ""
    if elsewhere:
        note = f"Results from {elsewhere} are not from this account's monitoring point."
    for upload in evidence.results:
        keep(work, upload, review_id=review.id, batch_id=record.id, note=note)
        note = ""


def _read_at_our_sites(
    work: Work, review: Review, evidence: Evidence, sites: Collection[str]
) -> tuple[Sequence[Result], dict[str, str]]:
    """The customer's results, and for each of their sites that is the account's, our name for it.

    A lab may call MH-1 "Final effluent". If its report has no other site, the customer can say so.
    """
    known = KnownSites(sites)
    claimed = known.meant_by(evidence.options.site.strip())
    only_site = min(sites) if len(sites) == 1 else ""
    options = replace(evidence.options, site=claimed or only_site or evidence.options.site)
    reading = only_confirmed(lab.read(*evidence.results, options=options), evidence.confirm_pdf)
    for pdf in handed_in(reading, ()).spare_pdfs:
        said = f"No result is taken from {pdf.name}. It is kept with the request."
        add_note(work, said, review_id=review.id)
        work.notices.append(said)
    results = reading.results
    named = {result.sample.site for result in results}
    ours = {name: site for name in named if (site := known.meant_by(name))}
    if claimed and len(named) == 1 and not ours:
        (theirs,) = named
        ours[theirs] = claimed
        said = f'The customer says that "{theirs}" in their results is {claimed}.'
        add_note(work, said, review_id=review.id)
    return results, ours


def _as_the_customers(result: Result, site: str) -> Result:
    sample = result.sample._replace(site=site, id=f"Customer {result.sample.id}", by_customer=True)
    return result._replace(sample=sample)


def _quoted(sites: Collection[str]) -> str:
    return ", ".join(f'"{site}"' if site else "no named site" for site in sorted(sites))

"""Taking back what a list of accounts entered."""

import json
from collections import defaultdict
from collections.abc import Collection, Iterator

from sqlalchemy import Select, select
from sqlmodel import col

from overstrength.ledger.accounts.entering import rename
from overstrength.ledger.accounts.lookup import site_names, sites_of
from overstrength.ledger.accounts.timeline import Timeline
from overstrength.ledger.consequences import terms_changed
from overstrength.ledger.lists.records import WITHDRAWN_LISTS, ListWithdrawal, held_only_by
from overstrength.store.tables import (
    AccountRow,
    AddedCharge,
    Checkup,
    Draft,
    EnforcementAction,
    IssuedBill,
    Notice,
    OfficerFinding,
    PermitRow,
    Renaming,
    Report,
    Review,
    SampleRow,
    SitePermit,
    Terms,
    User,
    VolumeRow,
)
from overstrength.store.work import Snapshot, Work, in_chunks


def withdraw_accounts(work: Work, list_id: int) -> ListWithdrawal:
    """An account that the list added goes with it, unless anything has come to rest on it."""
    going: dict[int, list[Terms]] = defaultdict(list)
    for terms in held_only_by(work, Terms, list_id, ~col(Terms.withdrawn)):
        going[terms.account_id].append(terms)
    accounts = {account.id: account for account in work.all(AccountRow)}
    standing = _standing_terms(work, going)
    added = {key for key, terms in going.items() if terms[0].id == standing[key][0]}
    reasons = _reasons_to_stay(work, added)
    for key in added - reasons.keys():
        if len(standing[key]) > len(going[key]):
            reasons[key] = "other terms have been entered for it"
    queries = [
        f"Account {accounts[key].code} ({accounts[key].name}) stays as it is, because {reason}. "
        "To stop billing it, close it."
        for key, reason in sorted(reasons.items())
    ]
    removed, reverted = added - reasons.keys(), going.keys() - added
    for key in sorted(removed | reverted):
        for terms in going[key]:
            work.change(terms, withdrawn=True)
        work.change(accounts[key], withdrawn=key in removed)
        action = "withdrew an account" if key in removed else "withdrew an account's terms"
        work.audit(action, accounts[key].code, after={"list": list_id}, account_id=key)
    for chunk in in_chunks(removed):
        work.clear(Draft, col(Draft.account_id).in_(chunk))
    terms_changed(work, removed | reverted)
    counts = {
        "Accounts that go": len(removed),
        "Accounts back on their earlier terms": len(reverted),
        "Names or contacts put back": _rename_back(work, list_id, accounts),
        "Accounts that stay": len(reasons),
    }
    return ListWithdrawal(counts, (*queries, *_results_left_to_nobody(work, reverted)))


def has_accounts_left(snapshot: Snapshot, list_id: int) -> bool:
    """Whether any had to stay when the list was withdrawn."""
    return bool(held_only_by(snapshot, Terms, list_id, ~col(Terms.withdrawn)))


def _standing_terms(work: Work, account_ids: Collection[int]) -> dict[int, list[int]]:
    found = defaultdict(list)
    query = select(col(Terms.account_id), col(Terms.id)).where(~col(Terms.withdrawn))
    for chunk in in_chunks(account_ids):
        for key, number in sorted(work.rows(query.where(col(Terms.account_id).in_(chunk)))):
            found[key].append(number)
    return found


def _reasons_to_stay(work: Work, account_ids: set[int]) -> dict[int, str]:
    """For each account that has any, the weightiest."""
    timeline = Timeline.of_accounts(work, account_ids)

    def at_its_sites(site_ids: Collection[int]) -> set[int]:
        own = timeline.site_names.keys() & site_ids
        return {stay.account_id for site_id in own for stay in timeline.stays(site_id)}

    users = work.all(User, col(User.active))
    volumes = select(col(VolumeRow.account_id)).where(~col(VolumeRow.superseded))
    charges = select(col(AddedCharge.account_id)).where(~col(AddedCharge.cancelled))
    permits = select(col(SitePermit.site_id)).where(~col(SitePermit.revoked))
    own_permits = select(col(PermitRow.account_id)).where(~col(PermitRow.revoked))
    checkups = select(col(Checkup.account_id)).where(col(Checkup.voided_because) == "")
    findings = select(col(OfficerFinding.account_id))
    findings = findings.where(col(OfficerFinding.withdrawn_because) == "")
    held = {
        "it has been billed": _distinct(work, select(col(IssuedBill.account_id))),
        "its site has results": at_its_sites(_sites_with_results(work)),
        "it has volumes": _distinct(work, volumes),
        "it has added charges": _distinct(work, charges),
        "it has made a request": _distinct(work, select(col(Review.account_id))),
        "it has sent a report": _distinct(work, select(col(Report.account_id))),
        "its site has a permit": at_its_sites(_distinct(work, permits)),
        "it has a permit": _distinct(work, own_permits),
        "it has been inspected or maintained": _distinct(work, checkups),
        "an officer has made a finding on it": _distinct(work, findings),
        "it has had a notice": _distinct(work, select(col(Notice.account_id))),
        "an action is on record": _distinct(work, select(col(EnforcementAction.account_id))),
        "a customer signs in to it": {n for user in users for n in json.loads(user.account_ids)},
    }
    return {key: why for why, keys in reversed(held.items()) for key in keys & account_ids}


def _distinct(work: Work, query: "Select[int]") -> set[int]:
    return set(work.session.scalars(query.distinct()))


def _sites_with_results(work: Work) -> set[int]:
    return _distinct(work, select(col(SampleRow.site_id)))


def _results_left_to_nobody(work: Work, account_ids: Collection[int]) -> Iterator[str]:
    sampled = sites_of(work, account_ids) & _sites_with_results(work)
    timeline = Timeline.of_sites(work, sampled)
    for site_id, name in sorted(site_names(work, sampled).items()):
        if not timeline.stays(site_id):
            yield f"{name} is left with no account, so its results count for nobody."


def _rename_back(work: Work, list_id: int, accounts: dict[int, AccountRow]) -> int:
    """A name that has been changed again since is left alone."""
    count = 0
    for renaming in work.all(Renaming, col(Renaming.list_id) == list_id):
        account = accounts[renaming.account_id]
        if (account.name, account.contact) == (renaming.name, renaming.contact):
            rename(work, account, *_before_withdrawn_lists(work, renaming))
            count += 1
    return count


def _before_withdrawn_lists(work: Work, renaming: Renaming) -> tuple[str, str]:
    """What a list replaced may itself have come from one that has been withdrawn since."""
    before = renaming.name_before, renaming.contact_before
    earlier = work.all(
        Renaming,
        col(Renaming.account_id) == renaming.account_id,
        col(Renaming.id) < renaming.id,
        col(Renaming.list_id).in_(WITHDRAWN_LISTS),
    )
    for each in reversed(earlier):
        if (each.name, each.contact) == before:
            before = each.name_before, each.contact_before
    return before

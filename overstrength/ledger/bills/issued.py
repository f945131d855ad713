"""Issued bills, stored with their inputs, their rules and their workings."""

import json
import zlib
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any

from pydantic_core import to_json
from sqlmodel import col

from lab import InputError
from lab.common.periods import Period
from lab.common.rule_files import RuleFile
from overstrength.ledger.bills.inputs import Inputs
from overstrength.ledger.bills.packing import (
    packed_account,
    packed_days,
    unpacked_account,
    unpacked_days,
)
from overstrength.ledger.mail.outbox import AccountNews, link_to, tell_each
from overstrength.store.audit import digest
from overstrength.store.cents import in_currency, to_cents
from overstrength.store.tables import (
    AccountTopic,
    BillShare,
    IssuedBill,
    IssuedContents,
    IssuedRules,
)
from overstrength.store.work import Snapshot, Work
from surcharge import Bill, Tariff
from surcharge.currencies import payable
from surcharge.loading import tariff_from
from surcharge.stretches import Stretch


@dataclass(frozen=True)
class Issue:
    """A bill or an adjustment that is about to be issued."""

    inputs: Inputs
    bill: Bill
    addressee: str
    replaces: IssuedBill | None = None
    reason: str = ""
    review_id: int | None = None


def store_issued(work: Work, issues: Sequence[Issue]) -> list[str]:
    """Number the documents and store them for good."""
    first = work.next_id(IssuedBill)
    tariffs = dict.fromkeys(each.tariff for issue in issues for each in issue.inputs.stretches)
    rules = {tariff: _rules_id(work, tariff) for tariff in tariffs}
    rows: list[dict[str, Any]] = []
    contents: list[dict[str, Any]] = []
    shares: list[dict[str, Any]] = []
    for bill_id, issue in enumerate(issues, start=first):
        rows.append(_row(work, bill_id, issue) | {"rules_id": rules[issue.inputs.tariff]})
        inputs = zlib.compress(_packed(issue.inputs, rules), level=1)
        workings = zlib.compress(issue.bill.to_json(), level=1)
        contents.append({"bill_id": bill_id, "inputs": inputs, "workings": workings})
        shares += _share_rows(work, bill_id, issue)
        _audit(work, issue, rows[-1]["number"])
    work.add_all(IssuedBill, rows)
    work.add_all(IssuedContents, contents)
    work.add_all(BillShare, shares)
    tell_each(work, map(_news, rows))
    return [row["number"] for row in rows]


def _news(row: Mapping[str, Any]) -> AccountNews:
    topic: AccountTopic = "adjustment" if row["revision"] else "statement"
    link = link_to("statement", number=row["number"])
    return AccountNews(row["account_id"], topic, row["number"], link)


def _row(work: Work, bill_id: int, issue: Issue) -> dict[str, Any]:
    bill, total = issue.bill, to_cents(issue.bill.total)
    letter, revision, charged = "B", 0, total
    if earlier := issue.replaces:
        letter, revision, charged = "A", earlier.revision + 1, total - earlier.total_cents
    return {
        "number": f"{letter}-{bill_id:06}",
        "account_id": issue.inputs.account_id,
        "starts": bill.period.start,
        "ends": bill.period.end,
        "revision": revision,
        "currency": bill.currency,
        "cents": charged,
        "total_cents": total,
        "assessed": bill.assessed,
        "whole_bill": bill.full,
        "issued_at": work.now,
        "issued_by": work.actor.name,
        "addressee": issue.addressee,
        "reason": issue.reason,
        "review_id": issue.review_id,
    }


def _audit(work: Work, issue: Issue, number: str) -> None:
    action, before, after = "issued a bill", None, {"total": str(issue.bill.total)}
    if issue.replaces:
        action = "issued an adjustment"
        before = {"total": str(in_currency(issue.replaces.total_cents, issue.bill.currency))}
        after["reason"] = issue.reason
    subject, account_id = f"{number} for {issue.bill.period}", issue.inputs.account_id
    work.audit(action, subject, before=before, after=after, account_id=account_id)


def _share_rows(work: Work, bill_id: int, issue: Issue) -> Iterator[dict[str, Any]]:
    """An adjustment's shares are its differences from the document before."""
    shares = _shares(issue.bill)
    if issue.replaces:
        shares.subtract(_shares(workings_of(work, issue.replaces)))
    for (line, title, analyte), amount in shares.items():
        if amount:
            key = {"bill_id": bill_id, "line": line, "title": title, "analyte": analyte}
            yield key | {"cents": amount}


def _shares(bill: Bill) -> Counter[tuple[str, str, str]]:
    """Cents by line and analyte. The largest share takes up the line's rounding."""
    shares: Counter[tuple[str, str, str]] = Counter()
    for line in bill.lines:
        exact: dict[str, Fraction] = {}
        for step in (step for step in line.workings if step.amount):
            exact[step.analyte] = exact.get(step.analyte, Fraction(0)) + (step.amount or 0)
        split = {
            analyte: to_cents(payable(amount, bill.currency)) for analyte, amount in exact.items()
        }
        if split:
            split[max(split, key=split.__getitem__)] += to_cents(line.amount) - sum(split.values())
        shares.update({(line.key, line.title, analyte): n for analyte, n in split.items()})
    return shares


def _contents(snapshot: Snapshot, issued: IssuedBill) -> IssuedContents:
    return snapshot.all(IssuedContents, col(IssuedContents.bill_id) == issued.id)[0]


def workings_of(snapshot: Snapshot, issued: IssuedBill) -> Bill:
    """The bill exactly as it was issued."""
    return Bill.from_json(zlib.decompress(_contents(snapshot, issued).workings))


def inputs_of(snapshot: Snapshot, issued: IssuedBill) -> Inputs:
    """What the bill was worked out from, under the tariff as it stood then."""
    period = Period(issued.starts, issued.ends)
    packed = json.loads(zlib.decompress(_contents(snapshot, issued).inputs))
    # Format 0001 held one account for the whole period, under the bill's own rules.
    listed = packed.get("stretches") or [(packed_days(period), issued.rules_id, packed)]
    stretches = [
        Stretch(unpacked_days(days), _tariff(snapshot, rules_id), unpacked_account(account))
        for days, rules_id, account in listed
    ]
    return Inputs(issued.account_id, period, stretches)


def _packed(inputs: Inputs, rules: Mapping[Tariff, int]) -> bytes:
    stretches = [
        (packed_days(each.days), rules[each.tariff], packed_account(each.account))
        for each in inputs.stretches
    ]
    return to_json({"stretches": stretches})


def _tariff(snapshot: Snapshot, rules_id: int) -> Tariff:
    # Speed: this is asked for each bill that is priced again, and saves 1.4 s in 2,000.
    if (key := f"issued rules {rules_id}") not in snapshot.cache:
        (rules,) = snapshot.all(IssuedRules, col(IssuedRules.id) == rules_id)
        snapshot.cache[key] = _tariff_from_texts(rules.texts)
    tariff: Tariff = snapshot.cache[key]
    return tariff


def _rules_id(work: Work, tariff: Tariff) -> int:
    limit_files = tariff.limit_set.files if tariff.limit_set else ()
    texts = {"tariff": [f.text for f in tariff.files], "limits": [f.text for f in limit_files]}
    sha256 = digest(texts)
    known = work.all(IssuedRules, col(IssuedRules.sha256) == sha256)
    return (known[0] if known else work.add(IssuedRules(sha256=sha256, texts=json.dumps(texts)))).id


@lru_cache(maxsize=32)  # Speed: saves 21 ms for each tariff in each transaction.
def _tariff_from_texts(texts: str) -> Tariff:
    files = {
        key: [RuleFile(key, text) for text in found] for key, found in json.loads(texts).items()
    }
    return tariff_from(files["tariff"], lambda _name, _folder: files["limits"], stored=True)


def bill_numbered(snapshot: Snapshot, number: str) -> IssuedBill:
    """Another customer's bill is refused just as if it did not exist."""
    found = snapshot.all(
        IssuedBill, col(IssuedBill.number) == number.strip().upper().replace("\0", "")
    )
    if found and snapshot.actor.sees(found[0].account_id):
        return found[0]
    raise InputError(f'there is no bill "{number}"')

"""Issued bills, frozen with their inputs, their rules and their workings.

Stored bills depend on these forms. Add to them if need be, but keep every field readable.
"""

import json
import zlib
from collections import Counter
from collections.abc import Sequence
from dataclasses import astuple, dataclass
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Any

from pydantic_core import to_json
from sqlmodel import col

import surcharge
from lab import Kind, Result, Sample
from lab.periods import Period
from lab.rulefiles import RuleFile
from overstrength.ledger.inputs import Inputs, from_cents, to_cents
from overstrength.store.seals import digest
from overstrength.store.tables import BillShare, FrozenBill, FrozenRules, IssuedBill
from overstrength.store.work import View, Work
from surcharge import Bill, Fee, HauledLoad, Sewer, Tariff
from surcharge.loading import tariff_from
from surcharge.rates import cents


@dataclass(frozen=True)
class Issue:
    """A bill or an adjustment that is about to be issued."""

    inputs: Inputs
    bill: Bill
    addressee: str
    replaces: IssuedBill | None = None
    reason: str = ""
    review_id: int | None = None


def freeze(work: Work, issues: Sequence[Issue]) -> list[str]:
    """Number the documents and store them for good."""
    first = work.next_id(IssuedBill)
    rules = {
        tariff: _rules_id(work, tariff) for tariff in dict.fromkeys(i.inputs.tariff for i in issues)
    }
    rows, contents, shares = [], [], []
    for bill_id, issue in enumerate(issues, start=first):
        bill, earlier = issue.bill, issue.replaces
        total = to_cents(bill.total)
        rows.append(
            {
                "number": f"{'A' if earlier else 'B'}-{bill_id:06}",
                "account_id": issue.inputs.account_id,
                "starts": bill.period.start,
                "ends": bill.period.end,
                "revision": earlier.revision + 1 if earlier else 0,
                "currency": bill.currency,
                "cents": total - (earlier.total_cents if earlier else 0),
                "total_cents": total,
                "assessed": bill.assessed,
                "whole_bill": bill.full,
                "issued_at": work.now,
                "issued_by": work.actor.name,
                "addressee": issue.addressee,
                "reason": issue.reason,
                "review_id": issue.review_id,
                "rules_id": rules[issue.inputs.tariff],
            }
        )
        packed = {"inputs": _packed(issue.inputs.account), "workings": bill.to_json()}
        contents.append({"bill_id": bill_id} | {k: zlib.compress(v, 1) for k, v in packed.items()})
        split = _shares(bill)
        split.subtract(_shares(workings_of(work, earlier)) if earlier else {})
        shares += [
            {"bill_id": bill_id, "line": line, "title": title, "analyte": analyte, "cents": amount}
            for (line, title, analyte), amount in split.items()
            if amount
        ]
        work.audit(
            "issued an adjustment" if earlier else "issued a bill",
            f"{rows[-1]['number']} for {bill.period}",
            before={"total": str(from_cents(earlier.total_cents))} if earlier else None,
            after={"total": str(bill.total)} | ({"reason": issue.reason} if earlier else {}),
            account_id=issue.inputs.account_id,
        )
    work.add_all(IssuedBill, rows)
    work.add_all(FrozenBill, contents)
    work.add_all(BillShare, shares)
    return [str(row["number"]) for row in rows]


def _shares(bill: Bill) -> Counter[tuple[str, str, str]]:
    """Cents by line and analyte. The largest share takes up the line's rounding."""
    shares: Counter[tuple[str, str, str]] = Counter()
    for line in bill.lines:
        exact: dict[str, Fraction] = {}
        for step in (step for step in line.workings if step.amount):
            exact[step.analyte] = exact.get(step.analyte, Fraction(0)) + (step.amount or 0)
        split = {analyte: to_cents(cents(amount)) for analyte, amount in exact.items()}
        if split:
            split[max(split, key=split.__getitem__)] += to_cents(line.amount) - sum(split.values())
        shares.update({(line.key, line.title, analyte): n for analyte, n in split.items()})
    return shares


def _contents(view: View, issued: IssuedBill) -> FrozenBill:
    return view.all(FrozenBill, col(FrozenBill.bill_id) == issued.id)[0]


def workings_of(view: View, issued: IssuedBill) -> Bill:
    """The bill exactly as it was issued."""
    return Bill.from_json(zlib.decompress(_contents(view, issued).workings))


def inputs_of(view: View, issued: IssuedBill) -> Inputs:
    """What the bill was worked out from, under the tariff as it stood then."""
    if (key := f"frozen rules {issued.rules_id}") not in view.cache:
        view.cache[key] = _thawed_tariff(
            view.all(FrozenRules, col(FrozenRules.id) == issued.rules_id)[0].texts
        )
    account = _unpacked(json.loads(zlib.decompress(_contents(view, issued).inputs)))
    return Inputs(issued.account_id, view.cache[key], Period(issued.starts, issued.ends), account)


def _rules_id(work: Work, tariff: Tariff) -> int:
    limit_files = tariff.limit_set.files if tariff.limit_set else ()
    texts = {"tariff": [f.text for f in tariff.files], "limits": [f.text for f in limit_files]}
    sha256 = digest(texts)
    known = work.all(FrozenRules, col(FrozenRules.sha256) == sha256)
    return (known[0] if known else work.add(FrozenRules(sha256=sha256, texts=json.dumps(texts)))).id


@lru_cache(maxsize=32)
def _thawed_tariff(texts: str) -> Tariff:
    files = {
        key: [RuleFile(key, text) for text in found] for key, found in json.loads(texts).items()
    }
    return tariff_from(files["tariff"], lambda _name, _folder: files["limits"])


def _packed(account: surcharge.Account) -> bytes:
    def packed_sewer(sewer: Sewer) -> dict[str, Any]:
        samples: dict[Sample, list[Any]] = {}
        for r in sewer.results:
            samples.setdefault(r.sample, []).append((r.analyte, r.value, r.qualifier, r.withheld))
        return {
            "site": sewer.site,
            "flow": _fraction_text(sewer.flow),
            "admitted": list(sewer.admitted),
            "samples": [
                (s.id, s.date, s.kind, s.start, s.end, s.flow, s.by_customer, results)
                for s, results in samples.items()
            ],
        }

    return to_json(
        {
            "volume": _fraction_text(account.volume),
            "estimated": account.estimated,
            "closed": account.closed,
            "facts": account.facts,
            "sewers": [packed_sewer(sewer) for sewer in account.sewers],
            "loads": [astuple(load) for load in account.loads],
            "fees": [astuple(fee) for fee in account.fees],
        }
    )


def _unpacked(packed: dict[str, Any]) -> surcharge.Account:
    def sewer(site: str, flow: str | None, admitted: list[str], samples: list[Any]) -> Sewer:
        results = []
        for label, day, kind, start, end, daily_flow, by_customer, analyses in samples:
            times = (_maybe(datetime.fromisoformat, start), _maybe(datetime.fromisoformat, end))
            sample = Sample(site, label, date.fromisoformat(day), Kind(kind), *times)
            sample = sample._replace(flow=_maybe(Decimal, daily_flow), by_customer=by_customer)
            results += [
                Result(sample, analyte, _maybe(Decimal, value), qualifier, withheld=withheld)
                for analyte, value, qualifier, withheld in analyses
            ]
        return Sewer(site, results, _maybe(Fraction, flow), admitted)

    return surcharge.Account(
        volume=_maybe(Fraction, packed["volume"]),
        estimated=packed["estimated"],
        closed=packed["closed"],
        facts=packed["facts"],
        sewers=[sewer(**fields) for fields in packed["sewers"]],
        loads=[
            HauledLoad(axles, _maybe(Decimal, solids), label)
            for axles, solids, label in packed["loads"]
        ],
        fees=[Fee(title, Decimal(amount), section) for title, amount, section in packed["fees"]],
    )


def _fraction_text(value: Fraction | None) -> str | None:
    return None if value is None else str(value)


def _maybe(read: Any, text: str | None) -> Any:
    return None if text is None else read(text)

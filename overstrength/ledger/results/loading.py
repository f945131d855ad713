"""Results on their way into and out of the tables."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from itertools import compress
from operator import attrgetter
from typing import Any

from sqlalchemy import ColumnElement, Exists, case, func, or_, select
from sqlalchemy.orm import aliased
from sqlmodel import col

from lab import ANALYTES, Kind, Result, Sample
from lab.common.numbers import digits
from lab.recognition import recognised
from overstrength.ledger.results.analysts import add_analysts
from overstrength.ledger.results.remarks import add_remarks
from overstrength.store.bulk import Columns
from overstrength.store.tables import (
    Duplicate,
    Import,
    ImportState,
    RepeatedResult,
    Replacement,
    Report,
    ResultRow,
    SampleRow,
    Site,
)
from overstrength.store.work import Snapshot, Work, in_chunks

PENDING, WITHDRAWN, VOIDED = "awaiting approval", "withdrawn", "voided"
CORRECTED, SUPERSEDED, DUPLICATE = "corrected", "superseded", "duplicate"

_RESULTS_AT_A_TIME = 5000
_KINDS = {str(kind): kind for kind in Kind}
_SAMPLE_FIELDS = (
    "label",
    "day",
    "kind",
    "started",
    "ended",
    "flow",
    "collector",
    "lab",
    "review_id",
    "reported_by",
    "client_id",
)
_STORED_AS_THEY_ARE = (
    "analyte",
    "qualifier",
    "unit",
    "typed_name",
    "typed_value",
    "typed_unit",
    "estimated",
    "analysed",
    "method",
)


def _repeated_by(*states: ImportState) -> Exists:
    repeating = aliased(Import)
    return (
        select(col(RepeatedResult.id))
        .join(repeating, col(repeating.id) == RepeatedResult.batch_id)
        .where(col(RepeatedResult.result_id) == ResultRow.id, col(repeating.state).in_(states))
        .correlate(ResultRow)
        .exists()
    )


def _standing() -> ColumnElement[str]:
    replacing = aliased(Import)
    fate = case({"void": VOIDED, "correction": CORRECTED}, value=replacing.kind, else_=SUPERSEDED)
    replaced = (
        select(fate)
        .join(Replacement, col(Replacement.batch_id) == replacing.id)
        .where(col(Replacement.result_id) == ResultRow.id, col(replacing.state) == "active")
        .order_by(col(replacing.id))
        .limit(1)
        .scalar_subquery()
    )
    set_aside = select(col(Duplicate.result_id)).where(col(Duplicate.set_aside)).correlate(None)
    unless_replaced = case((col(ResultRow.id).in_(set_aside), DUPLICATE), else_="")
    # Speed: few results are ever replaced, and sparing the rest the subquery saves 70 ms in 50,000.
    named = col(ResultRow.id).in_(select(col(Replacement.result_id)).correlate(None))
    if_active = case((named, func.coalesce(replaced, unless_replaced)), else_=unless_replaced)
    return case(
        (or_(col(Import.state) == "active", _repeated_by("active")), if_active),
        (or_(col(Import.state) == "pending", _repeated_by("pending")), PENDING),
        else_=WITHDRAWN,
    )


UTILITYS_OWN = func.coalesce(SampleRow.review_id, SampleRow.reported_by, 0) == 0
"""Not a customer's sample. With IS NULL, SQLite would walk all of a column's index."""

SELF_REPORTED = col(SampleRow.reported_by).is_not(None)

CHECKED = func.coalesce(SampleRow.review_id, 0) == 0
"""Checked against limits: the utility's own samples, and those that are self-reported."""

STANDING = _standing()
"""Why a result does not count, or empty when it does. Needs the result's import in the query."""

_NOT_WITHDRAWN = or_(col(Import.state) != "withdrawn", _repeated_by("active", "pending"))


@dataclass
class Loaded:
    """Stored results as the rules take them, with their numbers in the tables."""

    results: list[Result] = field(default_factory=list)
    ids: list[int] = field(default_factory=list)
    sample_ids: dict[Sample, int] = field(default_factory=dict)
    """Merged samples are equal, and go by the number of the one that was kept."""
    samples: dict[int, Sample] = field(default_factory=dict)
    entered_under: list[int] = field(default_factory=list)
    """For each result, the number of the sample that it came with."""

    def by_site(self) -> dict[str, list[Result]]:
        sites: dict[str, list[Result]] = defaultdict(list)
        for result in self.results:
            sites[result.sample.site].append(result)
        return sites


def load_at(snapshot: Snapshot, site_ids: Iterable[int], *conditions: Any) -> Loaded:
    """The utility's own results at some sites."""
    loaded = Loaded()
    for chunk in in_chunks(site_ids):
        own = (col(SampleRow.site_id).in_(chunk), UTILITYS_OWN)
        load(snapshot, *own, *conditions, into=loaded)
    return loaded


def load_checked(
    snapshot: Snapshot, site_ids: Collection[int], *conditions: Any, own: Loaded | None = None
) -> Loaded:
    """The results that are checked against limits: the utility's own, and the self-reported.

    `own` is the utility's, if the caller has them at hand. The others are added to it.
    """
    loaded = own or load_at(snapshot, site_ids, *conditions)
    if snapshot.rows(select(col(Report.id)).limit(1)):
        for chunk in in_chunks(site_ids):
            reported = (col(SampleRow.site_id).in_(chunk), SELF_REPORTED)
            load(snapshot, *reported, *conditions, into=loaded)
    return loaded


def load(
    snapshot: Snapshot,
    *conditions: Any,
    barred: Mapping[int, str] | None = None,
    into: Loaded | None = None,
) -> Loaded:
    """The results of the samples that meet some conditions, withdrawn ones aside.

    What the lab typed is left in the table, since no rule needs it.
    `barred` gives a reason to withhold each result of a sample, by the sample's number.
    """
    loaded = into or Loaded()
    details = (getattr(SampleRow, name) for name in _SAMPLE_FIELDS)
    query = select(col(SampleRow.id), col(SampleRow.merged_into), col(Site.name), *details)
    found = list(map(tuple, snapshot.rows(query.join(Site).where(*conditions))))
    samples = {row[0]: _sample(*row[2:]) for row in found}
    kept = {row[0]: row[1] for row in found if row[1]}
    barred = _barred_as_one(barred or {}, kept)
    columns = (ResultRow.id, ResultRow.sample_id, ResultRow.analyte, ResultRow.value)
    query = select(*map(col, (*columns, ResultRow.qualifier, ResultRow.unit)), STANDING)
    query = query.select_from(SampleRow).join(ResultRow).join(Import)
    rows = snapshot.plain_rows(query.where(*conditions, _NOT_WITHDRAWN))
    entered_under = [row[1] for row in rows]
    loaded.ids += [row[0] for row in rows]
    loaded.entered_under += entered_under
    results = [
        Result(
            samples[n], analyte, _number(value), qualifier, unit, withheld=why or barred.get(n, "")
        )
        for _, n, analyte, value, qualifier, unit, why in rows
    ]
    loaded.results += _recognised(results)
    loaded.samples |= samples
    sample_ids = dict(zip(samples.values(), samples, strict=True))
    if kept or len(sample_ids) < len(samples):  # Of equal samples, one that has results is meant.
        sample_ids |= {samples[n]: kept.get(n, n) for n in sorted({*entered_under, *kept})}
    loaded.sample_ids |= sample_ids
    return loaded


def _recognised(results: list[Result]) -> list[Result]:
    """The catalogue may have gained an analyte since its results were stored."""
    if ANALYTES.keys() >= set(map(attrgetter("analyte"), results)):
        return results
    return list(map(recognised, results))


def _barred_as_one(barred: Mapping[int, str], kept: Mapping[int, int]) -> Mapping[int, str]:
    """What was decided about one of some merged samples holds for all, the kept one's first."""
    decided = {kept[n]: barred[n] for n in kept if n in barred} | dict(barred)
    return decided | {n: decided[kept_id] for n, kept_id in kept.items() if kept_id in decided}


def sample_from(row: SampleRow, site: str) -> Sample:
    return _sample(site, *(getattr(row, name) for name in _SAMPLE_FIELDS))


def _sample(
    site: str,
    label: str,
    day: date,
    kind: str,
    started: datetime | None,
    ended: datetime | None,
    flow: str | None,
    collector: str,
    lab: str,
    review_id: int | None,
    reported_by: int | None,
    client_id: str,
) -> Sample:
    return Sample(
        site,
        label,
        day,
        _KINDS[kind],
        started,
        ended,
        _number(flow),
        collector,
        lab,
        "self-reported" if reported_by else bool(review_id),
    ).with_client_id(client_id)


def _number(text: str | None) -> Decimal | None:
    return None if text is None else Decimal(text)


def sample_columns(samples: Sequence[Sample]) -> dict[str, Sequence[Any]]:
    fields = _by_field(samples)
    return {
        "label": fields["id"],
        "day": fields["date"],
        "kind": list(map(str, fields["kind"])),
        "started": fields["start"],
        "ended": fields["end"],
        "flow": list(map(_text, fields["flow"])),
        "collector": fields["collector"],
        "lab": fields["lab"],
        "client_id": [sample.client_id for sample in samples],
    }


def add_samples(
    work: Work,
    samples: Sequence[Sample],
    site_ids: Mapping[str, int],
    review_id: int | None = None,
    reported_by: int | None = None,
) -> dict[Sample, int]:
    columns: Columns = sample_columns(samples) | {
        "site_id": [site_ids[sample.site] for sample in samples],
        "review_id": [review_id] * len(samples),
        "reported_by": [reported_by] * len(samples),
    }
    return dict(zip(samples, work.add_columns(SampleRow, columns), strict=True))


def add_results(
    work: Work, record: Import, results: Sequence[Result], sample_ids: Mapping[Sample, int]
) -> range:
    """Written a few thousand at a time, so that 200,000 need 9 MB for their columns and not 70."""
    first = work.next_id(ResultRow)
    for start in range(0, len(results), _RESULTS_AT_A_TIME):
        fields = _by_field(results[start : start + _RESULTS_AT_A_TIME])
        sources = _by_field(fields["source"])
        columns: Columns = {name: fields[name] for name in _STORED_AS_THEY_ARE} | {
            "sample_id": list(map(sample_ids.__getitem__, fields["sample"])),
            "batch_id": [record.id] * len(fields["sample"]),
            "value": list(map(_text, fields["value"])),
            "file": sources["file"],
            "sheet": sources["sheet"],
            "file_row": fields["row"],
        }
        work.add_columns(ResultRow, columns)
    ids = range(first, first + len(results))
    remarks = list(map(attrgetter("remarks"), results))
    add_remarks(work, record, compress(zip(ids, remarks, strict=True), remarks))
    add_analysts(work, results, ids)
    return ids


def _by_field(records: Sequence[Any]) -> dict[str, Sequence[Any]]:
    """Named tuples as columns. With no records, every column is empty."""
    names = records[0]._fields if records else ()
    return defaultdict(tuple, zip(names, zip(*records, strict=True), strict=True))


def _text(value: Decimal | None) -> str | None:
    return None if value is None else digits(value)

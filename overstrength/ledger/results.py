"""Results on their way into and out of the tables."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cache
from typing import Any

from sqlalchemy import ColumnElement, case, func, select
from sqlalchemy.orm import aliased
from sqlmodel import col

from lab import Kind, Result, Sample, Source
from overstrength.store.tables import Batch, Replacement, ResultRow, SampleRow, Site
from overstrength.store.work import View, Work, in_chunks

PENDING, WITHDRAWN, VOIDED = "awaiting approval", "withdrawn", "voided"
CORRECTED, SUPERSEDED = "corrected", "superseded"


def _standing() -> ColumnElement[str]:
    replacing = aliased(Batch)
    fate = case({"void": VOIDED, "correction": CORRECTED}, value=replacing.kind, else_=SUPERSEDED)
    replaced = (
        select(fate)
        .join(Replacement, col(Replacement.batch_id) == replacing.id)
        .where(col(Replacement.result_id) == ResultRow.id, col(replacing.state) == "active")
        .order_by(col(replacing.id))
        .limit(1)
        .scalar_subquery()
    )
    states = {"withdrawn": WITHDRAWN, "pending": PENDING}
    return case(states, value=Batch.state, else_=func.coalesce(replaced, ""))


STANDING = _standing()
"""Why a result does not count, or empty when it does. Needs the result's batch in the query."""


@dataclass
class Loaded:
    """Stored results as the rules take them, with their numbers in the tables."""

    results: list[Result] = field(default_factory=list)
    ids: list[int] = field(default_factory=list)
    sample_ids: dict[Sample, int] = field(default_factory=dict)

    def by_site(self) -> dict[str, list[Result]]:
        sites: dict[str, list[Result]] = defaultdict(list)
        for result in self.results:
            sites[result.sample.site].append(result)
        return sites


def load_at(view: View, site_ids: Iterable[int], *conditions: Any) -> Loaded:
    """The utility's own results at some sites."""
    loaded = Loaded()
    for chunk in in_chunks(site_ids):
        own = (col(SampleRow.site_id).in_(chunk), col(SampleRow.review_id).is_(None))
        load(view, *own, *conditions, into=loaded)
    return loaded


def load(
    view: View,
    *conditions: Any,
    as_typed: bool = False,
    barred: Mapping[int, str] | None = None,
    into: Loaded | None = None,
) -> Loaded:
    """The results of the samples that meet some conditions, withdrawn ones aside.

    `barred` gives a reason to withhold each result of a sample, by the sample's number.
    """
    loaded, barred = into or Loaded(), barred or {}
    query = select(SampleRow, col(Site.name)).join(Site).where(*conditions)
    samples = {row.id: sample_from(row, row[-1]) for row in view.rows(query)}
    loaded.sample_ids |= {sample: sample_id for sample_id, sample in samples.items()}
    names = ["id", "sample_id", "analyte", "value", "qualifier", "unit"]
    if as_typed:
        names += ["typed_name", "typed_value", "typed_unit", "file", "sheet", "file_row"]
        names += ["estimated", "analysed", "method"]
    columns = (STANDING, *(getattr(ResultRow, name) for name in names))
    query = select(*columns).select_from(SampleRow).join(ResultRow).join(Batch).where(*conditions)
    number = cache(lambda text: None if text is None else Decimal(text))
    rows = view.rows(query.where(col(Batch.state) != "withdrawn"))
    for standing, result_id, sample_id, analyte, value, qualifier, unit, *typed in rows:
        if typed:
            typed[3:5] = [Source(*typed[3:5])]
        withheld = standing or barred.get(sample_id, "")
        result = Result(
            samples[sample_id], analyte, number(value), qualifier, unit, *typed, withheld=withheld
        )  # type: ignore[misc]
        loaded.results.append(result)
        loaded.ids.append(result_id)
    return loaded


def sample_from(row: Any, site: str) -> Sample:
    flow = None if row.flow is None else Decimal(row.flow)
    details = (row.started, row.ended, flow, row.collector, row.lab, row.review_id is not None)
    return Sample(site, row.label, row.day, Kind(row.kind), *details)


def sample_columns(sample: Sample) -> dict[str, Any]:
    return {
        "label": sample.id,
        "day": sample.date,
        "kind": str(sample.kind),
        "started": sample.start,
        "ended": sample.end,
        "flow": _text(sample.flow),
        "collector": sample.collector,
        "lab": sample.lab,
    }


def add_samples(
    work: Work, samples: Sequence[Sample], site_ids: Mapping[str, int], review_id: int | None = None
) -> dict[Sample, int]:
    rows = [
        sample_columns(sample) | {"site_id": site_ids[sample.site], "review_id": review_id}
        for sample in samples
    ]
    return dict(zip(samples, work.add_all(SampleRow, rows), strict=True))


def add_results(
    work: Work, batch: Batch, results: Sequence[Result], sample_ids: Mapping[Sample, int]
) -> range:
    if not results:
        return range(0)
    fields: dict[str, Any] = dict(zip(Result._fields, zip(*results, strict=True), strict=True))
    same = ("analyte", "qualifier", "unit", "typed_name", "typed_value", "typed_unit")
    return work.add_columns(
        ResultRow,
        {name: fields[name] for name in (*same, "estimated", "analysed", "method")}
        | {
            "sample_id": list(map(sample_ids.__getitem__, fields["sample"])),
            "batch_id": [batch.id] * len(results),
            "value": list(map(_text, fields["value"])),
            "file": [source.file for source in fields["source"]],
            "sheet": [source.sheet for source in fields["source"]],
            "file_row": fields["row"],
        },
    )


def _text(value: Decimal | None) -> str | None:
    return None if value is None else format(value, "f")

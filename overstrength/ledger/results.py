"""Results on their way into and out of the tables."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from functools import cache
from typing import Any

from sqlalchemy import ColumnElement, case, func, select
from sqlalchemy.orm import aliased
from sqlmodel import col

from lab import Kind, Result, Sample
from lab.numbers import digits
from overstrength.store.bulk import Columns
from overstrength.store.tables import Batch, Replacement, ResultRow, SampleRow, Site
from overstrength.store.work import View, Work, in_chunks

PENDING, WITHDRAWN, VOIDED = "awaiting approval", "withdrawn", "voided"
CORRECTED, SUPERSEDED = "corrected", "superseded"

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
)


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
    # Few results are ever replaced, so the cheap test spares most of them the subquery.
    named = col(ResultRow.id).in_(select(col(Replacement.result_id)).correlate(None))
    if_active = case((named, func.coalesce(replaced, "")), else_="")
    return case(states, value=Batch.state, else_=if_active)


UTILITYS_OWN = func.coalesce(SampleRow.review_id, 0) == 0
"""Not a customer's sample. With IS NULL, SQLite would walk all of that column's index."""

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
        own = (col(SampleRow.site_id).in_(chunk), UTILITYS_OWN)
        load(view, *own, *conditions, into=loaded)
    return loaded


def load(
    view: View,
    *conditions: Any,
    barred: Mapping[int, str] | None = None,
    into: Loaded | None = None,
) -> Loaded:
    """The results of the samples that meet some conditions, withdrawn ones aside.

    What the lab typed is left in the table, since no rule needs it.
    `barred` gives a reason to withhold each result of a sample, by the sample's number.
    """
    loaded, barred = into or Loaded(), barred or {}
    query = (
        select(col(SampleRow.id), col(Site.name), *(getattr(SampleRow, n) for n in _SAMPLE_FIELDS))
        .join(Site)
        .where(*conditions)
    )
    samples = {row[0]: _sample(*row[1:]) for row in map(tuple, view.rows(query))}
    loaded.sample_ids.update(zip(samples.values(), samples, strict=True))
    columns = (ResultRow.id, ResultRow.sample_id, ResultRow.analyte, ResultRow.value)
    query = select(*map(col, (*columns, ResultRow.qualifier, ResultRow.unit)), STANDING)
    query = query.select_from(SampleRow).join(ResultRow).join(Batch)
    rows = view.plain_rows(query.where(*conditions, col(Batch.state) != "withdrawn"))
    number = cache(_number)
    loaded.ids += [row[0] for row in rows]
    loaded.results += [
        Result(
            samples[n], analyte, number(value), qualifier, unit, withheld=why or barred.get(n, "")
        )
        for _, n, analyte, value, qualifier, unit, why in rows
    ]
    return loaded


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
        bool(review_id),
    )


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
    }


def add_samples(
    work: Work, samples: Sequence[Sample], site_ids: Mapping[str, int], review_id: int | None = None
) -> dict[Sample, int]:
    columns: Columns = sample_columns(samples) | {
        "site_id": [site_ids[sample.site] for sample in samples],
        "review_id": [review_id] * len(samples),
    }
    return dict(zip(samples, work.add_columns(SampleRow, columns), strict=True))


def add_results(
    work: Work, batch: Batch, results: Sequence[Result], sample_ids: Mapping[Sample, int]
) -> range:
    """Written a few thousand at a time, which keeps their columns in the processor's cache."""
    first = work.next_id(ResultRow)
    same: tuple[str, ...] = (
        "analyte",
        "qualifier",
        "unit",
        "typed_name",
        "typed_value",
        "typed_unit",
    )
    same += ("estimated", "analysed", "method")
    for start in range(0, len(results), _RESULTS_AT_A_TIME):
        fields = _by_field(results[start : start + _RESULTS_AT_A_TIME])
        sources = _by_field(fields["source"])
        columns: Columns = {name: fields[name] for name in same} | {
            "sample_id": list(map(sample_ids.__getitem__, fields["sample"])),
            "batch_id": [batch.id] * len(fields["sample"]),
            "value": list(map(_text, fields["value"])),
            "file": sources["file"],
            "sheet": sources["sheet"],
            "file_row": fields["row"],
        }
        work.add_columns(ResultRow, columns)
    return range(first, first + len(results))


def _by_field(records: Sequence[Any]) -> dict[str, Sequence[Any]]:
    """Named tuples as columns. With no records, every column is empty."""
    names = records[0]._fields if records else ()
    return defaultdict(tuple, zip(names, zip(*records, strict=True), strict=True))


def _text(value: Decimal | None) -> str | None:
    return None if value is None else digits(value)

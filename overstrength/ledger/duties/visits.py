"""From what is due at a site to the samples that are still to be planned there."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date
from typing import Any

from sqlalchemy import select
from sqlmodel import col

from lab import Kind
from lab.containers import is_field_test, needs_a_grab
from limits.duties import DatedRecord
from overstrength.ledger.planned_samples.states import IS_OPEN, TEST_IS_REPORTED
from overstrength.store.tables import PlannedSample, PlannedTest
from overstrength.store.work import Snapshot

SAMPLING_KINDS = ("sampling", "mean", "resample")


class OnTheirWay:
    """The tests that are planned, collected or at the lab, and have no result yet."""

    def __init__(self, snapshot: Snapshot, site_ids: Collection[int] | None = None) -> None:
        columns = (PlannedSample.id, PlannedSample.number, PlannedSample.site_id, PlannedSample.day)
        query = select(*map(col, (*columns, PlannedSample.kind, PlannedTest.analyte)))
        query = query.join(PlannedTest).where(IS_OPEN, ~TEST_IS_REPORTED)
        if site_ids is not None:
            query = query.where(col(PlannedSample.site_id).in_(site_ids))
        self._at_site: dict[int, list[Any]] = defaultdict(list)
        for test in snapshot.rows(query.order_by(col(PlannedSample.day), col(PlannedSample.id))):
            self._at_site[test.site_id].append(test)
        self.site_ids = set(self._at_site)

    def records(self, site_id: int, analyte: str, kind: str) -> dict[str, DatedRecord]:
        """What they will be once reported, by the samples' numbers. Empty words match any."""
        return {
            test.number: DatedRecord(test.day, test.day, test.id)
            for test in self._at_site.get(site_id, ())
            if analyte in ("", test.analyte) and kind in ("", _kind_reported(test))
        }

    def numbers(self, site_id: int, analytes: Sequence[str], kind: str, since: date) -> list[str]:
        found = (self.records(site_id, analyte, kind) for analyte in analytes or [""])
        return sorted({n for records in found for n in records if records[n].day >= since})


def _kind_reported(test: Any) -> str:
    """What is measured on the spot is a grab, whatever is in the bottles."""
    return str(Kind.GRAB if is_field_test(test.analyte) else test.kind)


def into_samples(wanted: Iterable[tuple[str, str]]) -> Mapping[Kind, list[tuple[str, str]]]:
    """Put tests, each with the kind of sample that it must have, if any, in the fewest samples.

    >>> found = into_samples([("bod", ""), ("oil_grease", ""), ("ph", "")])
    >>> {str(kind): [test for test, _ in tests] for kind, tests in found.items()}
    {'composite': ['bod'], 'grab': ['oil_grease', 'ph']}
    """
    samples: dict[Kind, list[tuple[str, str]]] = defaultdict(list)
    wanted = list(dict.fromkeys(wanted))
    bound = {test: Kind(kind) for test, kind in wanted if kind}
    for test, kind in sorted(wanted, key=lambda each: is_field_test(each[0])):
        if is_field_test(test):
            joins = Kind.COMPOSITE if set(samples) == {Kind.COMPOSITE} else Kind.GRAB
        elif test in bound:
            joins = Kind(kind or bound[test])
        else:
            joins = Kind.GRAB if needs_a_grab(test) else Kind.COMPOSITE
        samples[joins].append((test, kind))
    return dict(sorted(samples.items()))

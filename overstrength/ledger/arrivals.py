"""Setting newly arrived results beside those already stored."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from sqlalchemy import select
from sqlmodel import col

from lab import Kind, Problem, Result, Sample, analyte_name
from overstrength.ledger.results import CORRECTED, PENDING, VOIDED, Loaded, load_at
from overstrength.store.tables import Site
from overstrength.store.work import View

_DETAILS = {"kind": "kind", "start": "start", "end": "end", "flow": "flow (m³)"}


@dataclass(frozen=True)
class Revision:
    """Something in a lab's report that differs from what is stored for the same sample."""

    sample: Sample
    what: str
    before: str
    after: str
    place: str

    def __str__(self) -> str:
        sample = f"sample {self.sample.id} at {self.sample.site} on {self.sample.date}"
        return f"{self.what} of {sample} is stored as {self.before}, and is {self.after} here"


@dataclass
class Arrival:
    """What entering some results would do."""

    site_ids: dict[str, int]
    unknown_sites: dict[str, Result]
    """Each with the first result that names it."""
    stored: Loaded
    to_add: list[Result] = field(default_factory=list)
    unchanged: int = 0
    matched: dict[Sample, int] = field(default_factory=dict)
    """Arriving samples that are stored already."""
    amended: dict[int, Sample] = field(default_factory=dict)
    revived: dict[int, Sample] = field(default_factory=dict)
    """Stored samples whose results were all withdrawn, and whose old details went with them."""
    repeated: list[int] = field(default_factory=list)
    replaced: list[int] = field(default_factory=list)
    revisions: list[Revision] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def history(self) -> dict[tuple[str, str], list[Decimal]]:
        """The sites' earlier detected values, for the quality flags."""
        values: dict[tuple[str, str], list[Decimal]] = defaultdict(list)
        for result in self.stored.results:
            if result.value and not (result.qualifier or result.withheld):
                values[result.sample.site, result.analyte].append(result.value)
        return values


def arrival_of(view: View, results: Sequence[Result]) -> Arrival:
    """Sort results into those that are new, those that are stored, and those that revise."""
    sites = {
        name.casefold(): (n, name) for n, name in view.rows(select(col(Site.id), col(Site.name)))
    }
    named = {result.sample.site: result for result in reversed(results)}
    unknown = {name: first for name, first in named.items() if name.casefold() not in sites}
    spelling = {name: sites[name.casefold()][1] for name in named if name not in unknown}
    if unknown or any(name != proper for name, proper in spelling.items()):
        results = [
            result._replace(sample=result.sample._replace(site=spelling[result.sample.site]))
            for result in results
            if result.sample.site in spelling
        ]
    site_ids = {name: sites[name.casefold()][0] for name in spelling.values()}
    arrival = Arrival(site_ids, unknown, load_at(view, site_ids.values()))
    if not arrival.stored.sample_ids:
        arrival.to_add = list(results)
        return arrival
    stored: dict[int, list[tuple[int, Result]]] = defaultdict(list)
    for result_id, result in zip(arrival.stored.ids, arrival.stored.results, strict=True):
        stored[arrival.stored.sample_ids[result.sample]].append((result_id, result))
    _match_samples(arrival, {r.sample: r for r in reversed(results)}, stored)
    analyses: dict[tuple[int, str], list[Result]] = defaultdict(list)
    for result in results:
        if sample_id := arrival.matched.get(result.sample):
            analyses[sample_id, result.analyte].append(result)
        else:
            arrival.to_add.append(result)
    arrival.warnings += _lookalikes(arrival)
    for (sample_id, analyte), repeats in analyses.items():
        _compare(arrival, repeats, [(n, r) for n, r in stored[sample_id] if r.analyte == analyte])
    return arrival


def _match_samples(
    arrival: Arrival, arriving: dict[Sample, Result], stored: dict[int, list[tuple[int, Result]]]
) -> None:
    """A sample is known by its site, id and date, and by its kind where those are shared."""
    namesakes: dict[tuple[str, str], list[Sample]] = defaultdict(list)
    for sample in arrival.stored.sample_ids:
        namesakes[sample.site, sample.id].append(sample)
    twins = Counter(sample[:3] for sample in arriving)
    for sample, first in arriving.items():
        known = namesakes[sample.site, sample.id]
        same_day = [other for other in known if other.date == sample.date]
        match = next((other for other in same_day if other.kind == sample.kind), None)
        if match is None and len(same_day) == twins[sample[:3]] == 1:
            match = same_day[0]
        if match is None:
            if len(known) == 1 and stored[arrival.stored.sample_ids[known[0]]] and not same_day:
                arrival.warnings.append(
                    f"{first.place}: sample {sample.id} at {sample.site} is also stored under "
                    f"{known[0].date}; if it is the same bottle, correct that one's date instead"
                )
            continue
        sample_id = arrival.matched[sample] = arrival.stored.sample_ids[match]
        if not stored[sample_id]:
            arrival.revived[sample_id] = sample
        elif changes := _changed_details(match, sample):
            arrival.amended[sample_id] = match._replace(**changes)
            arrival.revisions += (
                Revision(
                    sample,
                    f"the {_DETAILS[name]}",
                    str(getattr(match, name)),
                    str(new),
                    first.place,
                )
                for name, new in changes.items()
                if getattr(match, name) not in (None, Kind.UNKNOWN)
            )


def _lookalikes(arrival: Arrival) -> Iterator[str]:
    """New samples with the same site, day and value as a stored one, perhaps under another id."""
    stored = {
        (r.sample.site, r.sample.date, r.analyte, r.value): r.sample
        for r in arrival.stored.results
        if not (r.withheld or r.qualifier)
    }
    seen = set()
    for result in arrival.to_add:
        sample = result.sample
        if sample not in seen and (
            twin := stored.get((sample.site, sample.date, result.analyte, result.value))
        ):
            seen.add(sample)
            yield (
                f"{result.place}: sample {sample.id} has the same site, date and "
                f"{analyte_name(result.analyte)} as stored sample {twin.id}; if it is the same "
                "bottle, it would count twice"
            )


def disagreements(results: Sequence[Result]) -> Iterator[Problem]:
    """Where files that came together differ on one analysis, as a report and its revision do."""
    files: dict[tuple[Sample, str], dict[str, list[Result]]] = defaultdict(
        lambda: defaultdict(list)
    )
    for result in results:
        files[result.sample, result.analyte][result.source.file].append(result)
    for first, *others in (list(found.values()) for found in files.values()):
        for other in others:
            if _values(other) != _values(first):
                what = f"{analyte_name(other[0].analyte)} of sample {other[0].sample.id}"
                cause = (
                    f"{what} is {_listed(other)} here, but {_listed(first)} in {first[0].place}; "
                    "import the earlier report first, and then the one that revises it"
                )
                yield Problem(other[0].place, cause)


def _changed_details(stored: Sample, arriving: Sample) -> dict[str, Any]:
    given = {name: getattr(arriving, name) for name in _DETAILS}
    return {n: v for n, v in given.items() if v not in (None, Kind.UNKNOWN, getattr(stored, n))}


def _compare(arrival: Arrival, repeats: list[Result], versions: list[tuple[int, Result]]) -> None:
    """One analyte of a stored sample. A value that was corrected or voided here is no news."""
    live = [result for _, result in versions if result.withheld in ("", PENDING)]
    set_aside = [result for _, result in versions if result.withheld in (CORRECTED, VOIDED)]
    if _values(repeats) == _values(live) or (
        set_aside and _values(repeats) <= _values(live + set_aside)
    ):
        arrival.unchanged += len(repeats)
        arrival.repeated += (result_id for result_id, _ in versions)
        return
    arrival.to_add += repeats
    arrival.replaced += (result_id for result_id, _ in versions)
    if versions:
        first, before = repeats[0], _listed(live) if live else "voided"
        revision = Revision(
            first.sample, analyte_name(first.analyte), before, _listed(repeats), first.place
        )
        arrival.revisions.append(revision)


def _listed(results: Sequence[Result]) -> str:
    return f"{', '.join(result.shown for result in results)} {results[0].unit}"


def _values(results: Sequence[Result]) -> Counter[tuple[str, Decimal | None, str]]:
    return Counter((result.qualifier, result.value, result.unit) for result in results)

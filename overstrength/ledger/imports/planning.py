"""Working out what entering some results would do, before anything is stored."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from operator import attrgetter

from sqlalchemy import select
from sqlmodel import col

from lab import Problem, Result, Sample, analyte_name
from lab.sites import KnownSites
from overstrength.ledger.imports.comparing import ImportPlan, listed, set_beside_stored, values_of
from overstrength.ledger.imports.matching import one_name_each, stored_at
from overstrength.ledger.planned_samples.matching import GoBy, match_plans
from overstrength.ledger.samples.twins import SEE_THE_TWINS, at_other_sites
from overstrength.store.tables import SampleRow, Site
from overstrength.store.work import Snapshot


def plan_import(
    snapshot: Snapshot,
    results: Sequence[Result],
    *,
    several_files: bool = False,
    may_go_back: bool = False,
    go_by: GoBy | None = None,
) -> ImportPlan:
    """Sort results into those that are new, those that are stored, and those that revise."""
    planned = match_plans(snapshot, results, go_by)
    results, site_ids, unknown = _at_known_sites(snapshot, planned.results)
    samples = list(dict.fromkeys(map(attrgetter("sample"), results)))
    count, disagreements = len(results), list[Problem]()
    if several_files or any(map(attrgetter("sample.client_id"), results)):
        renamed = one_name_each(_descriptions(results))
        if renamed or several_files:
            results, disagreements = _each_once(results, renamed)
            samples = list(dict.fromkeys(renamed.get(sample, sample) for sample in samples))
    stored = stored_at(snapshot, site_ids)
    plan = ImportPlan(
        site_ids=site_ids,
        unknown_sites=unknown,
        stored=stored,
        samples=samples,
        disagreements=disagreements,
        unchanged=count - len(results),
        may_go_back=may_go_back,
        planned=planned,
    )
    if stored.loaded.samples:
        set_beside_stored(snapshot, plan, results)
    else:
        plan.to_add, plan.first_heard_of = list(results), len(results)
    _look_at_other_sites(snapshot, plan)
    return plan


def _descriptions(results: Sequence[Result]) -> list[Sample]:
    """The distinct samples, with those that differ only in their client ID kept apart."""
    named = dict.fromkeys(map(attrgetter("sample", "sample.client_id"), results))
    return [sample for sample, _ in named]


def _look_at_other_sites(snapshot: Snapshot, plan: ImportPlan) -> None:
    if not snapshot.rows(select(col(SampleRow.id)).limit(1)):
        return
    new: dict[Sample, list[Result]] = defaultdict(list)
    for result in plan.to_add:
        if result.sample not in plan.matched:
            new[result.sample].append(result)
    for sample, bottle in at_other_sites(snapshot, new):
        plan.elsewhere.append((sample, bottle.id))
        cause = (
            f"sample {sample.id} of {sample.date} may be stored sample {bottle.sample.id} at "
            f"{bottle.sample.site}; if it is, it counts at both sites until they are merged"
            + SEE_THE_TWINS
        )
        plan.warnings.append(str(Problem(new[sample][0].place, cause)))


def _at_known_sites(
    snapshot: Snapshot, results: Sequence[Result]
) -> tuple[Sequence[Result], dict[str, int], dict[str, Result]]:
    """The results under their sites' stored spelling, those sites, and the sites not known."""
    ids = {name: n for n, name in snapshot.rows(select(col(Site.id), col(Site.name)))}
    known = KnownSites(ids)
    named = {result.sample.site: result for result in reversed(results)}
    spelling = {name: proper for name in named if (proper := known.meant_by(name))}
    unknown = {name: first for name, first in named.items() if name not in spelling}
    if unknown or any(name != proper for name, proper in spelling.items()):
        results = [
            result._replace(sample=result.sample._replace(site=spelling[result.sample.site]))
            for result in results
            if result.sample.site in spelling
        ]
    return results, {name: ids[name] for name in spelling.values()}, unknown


def _each_once(
    results: Sequence[Result], renamed: Mapping[Sample, Sample]
) -> tuple[list[Result], list[Problem]]:
    """Reports that come together give each analysis once, and must agree on it."""
    reports: dict[tuple[Sample, str], dict[tuple[str, str], list[Result]]] = defaultdict(dict)
    once = []
    for result in results:
        bottle = renamed.get(result.sample, result.sample)
        versions = reports[bottle, result.analyte]
        report = versions.setdefault((result.source.file, result.sample.id), [])
        report.append(result)
        if report is next(iter(versions.values())):
            once.append(result if bottle is result.sample else result._replace(sample=bottle))
    problems = [
        _disagreement(first, other)
        for first, *others in (versions.values() for versions in reports.values())
        for other in others
        if values_of(other) != values_of(first)
    ]
    return once, problems


def _disagreement(first: Sequence[Result], other: Sequence[Result]) -> Problem:
    what = f"{analyte_name(other[0].analyte)} of sample {other[0].sample.id}"
    return Problem(
        other[0].place,
        f"{what} is {listed(other)} here, but {listed(first)} in {first[0].place}; "
        "import the earlier report first, and then the one that revises it",
    )

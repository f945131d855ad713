"""New rows for a bench sheet."""

from collections.abc import Iterable, Sequence

from sqlalchemy import select
from sqlmodel import col

from lab import InputError, Sample
from lab.bench.cells import RowText, described, sample_in
from lab.bench.methods import TESTS
from lab.bench.oxygen import OXYGEN
from lab.bench.rows import OF_A_SAMPLE, BenchRole
from lab.common.problems import did_you_mean
from lab.common.text import tidy
from lab.sample_numbers import our_number
from lab.sites import KnownSites
from overstrength.ledger.planned_samples.records import tracked
from overstrength.store.tables import PlannedSample, Site
from overstrength.store.work import Snapshot, required

MOST_ROWS = 200


def new_row(
    test: str, role: BenchRole, sample: Sample | None = None, sample_ml: str = "", seed_ml: str = ""
) -> RowText:
    cells = {"test": test, "role": str(role)}
    if role in OF_A_SAMPLE:
        if sample is None:
            raise InputError(f"choose the sample for the {role}'s row")
        cells |= described(sample._replace(id=required(tidy(sample.id), "the sample's number")))
    if role is BenchRole.SEED and not TESTS[test].is_incubated:
        raise InputError("only BOD and CBOD have seed controls")
    if role is BenchRole.STANDARD and TESTS[test].is_incubated:
        sample_ml = str(OXYGEN["standard_ml"])
    if role is not BenchRole.SEED:
        cells["sample_ml"] = tidy(sample_ml)
    if role not in (BenchRole.BLANK, BenchRole.SEED) and TESTS[test].is_incubated:
        cells["seed_ml"] = tidy(seed_ml)
    return {heading: text for heading, text in cells.items() if text}


def as_on_record(snapshot: Snapshot, rows: Sequence[RowText]) -> list[RowText]:
    """Each site in its stored spelling, and each planned sample as it was collected."""
    names = snapshot.session.scalars(select(col(Site.name))).all()
    sites = KnownSites(names)
    numbers = {our_number(row.get("sample", "")) for row in rows}
    planned = {
        each.number: each for each in tracked(snapshot, col(PlannedSample.number).in_(numbers))
    }

    def settled(row: RowText) -> RowText:
        if not (sample := sample_in(row)):
            return row
        if not (site := sites.meant_by(sample.site)):
            raise InputError(f'there is no site "{sample.site}"{did_you_mean(sample.site, names)}')
        if not (plan := planned.get(our_number(sample.id))):
            return {**row, "site": site}
        if plan.site != site:
            raise InputError(f"sample {plan.number} is from {plan.site}, and not from {site}")
        return {**row, **described(plan.sample if plan.ended else sample._replace(site=site))}

    return list(map(settled, rows))


def refuse_unfit_rows(rows: Iterable[RowText]) -> None:
    """One number means one sample at its site, or its bottles would make two results."""
    in_use = [row for row in rows if not row.get("left_out")]
    if len(in_use) > MOST_ROWS:
        raise InputError(f"a batch can have {MOST_ROWS} rows; start another for the rest")
    seen: dict[tuple[str, str], Sample] = {}
    for sample in filter(None, map(sample_in, in_use)):
        if (first := seen.setdefault((sample.site, sample.id), sample)) != sample:
            raise InputError(
                f"sample {sample.id} is on the sheet already, as {first.kind} on {first.date}"
            )

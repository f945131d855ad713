"""Describing a limit set in tables."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from lab import analyte_name
from lab.common.numbers import plain
from lab.display_units import DisplayUnits
from limits import LimitSet
from limits.figures import STRICT_SIGNS, StrictFigure
from limits.kinds import LOAD_UNIT
from limits.limit import Limit
from limits.limit_set import NonComplianceTests, PenaltyStep
from limits.programme import Programme
from limits.shown import in_shown_unit
from overstrength.explain import TextTable, number


def dates_text(start: date, end: date | None) -> str:
    return f"{start} to {end}" if end else f"from {start}"


def limit_tables(limit_set: LimitSet) -> Iterator[tuple[str, TextTable]]:
    header, units = ("Analyte", "Limit", "Section", "Note"), limit_set.units
    for version in limit_set.versions:
        rows = [
            (limit.title, limit_text(limit, units), limit.section, _note(limit, units))
            for limit in version.rules.limits.values()
        ]
        if volume := version.rules.volume:
            most = f"max {units.volume_words(volume.max)} in {volume.days} days"
            rows.append(("Volume", most, volume.section, "More needs a permit."))
        yield f"Limits {dates_text(version.start, version.end)}", TextTable(header, rows)
    permits = [
        (p.site, p.title, limit_text(p, units), dates_text(p.start, p.end), p.section)
        for p in limit_set.permits
    ]
    yield "Permits", TextTable(("Site", "Analyte", "Limit", "Dates", "Permit"), permits)
    penalties = []
    for penalty in limit_set.penalties.values():
        steps = "; then ".join(map(_step_text, penalty.steps))
        penalties.append((penalty.title, steps, penalty.section, penalty.note))
    yield "Penalties", TextTable(("Offence", "Penalty", "Section", "Note"), penalties)
    tests = list(_test_rows(limit_set.noncompliance)) if limit_set.noncompliance else []
    yield "Significant non-compliance", TextTable(("Test", "Fails when", "Section"), tests)
    yield "Other terms", TextTable(("Term", "Value"), list(_other_terms(limit_set)))


def _step_text(step: PenaltyStep) -> str:
    """`Warning`, or `250 (at most 1,000)`."""
    amount = "" if step.amount is None else f"{step.amount:,}"
    specified = " and ".join(filter(None, (amount, step.action)))
    return specified if step.maximum is None else f"{specified} (at most {step.maximum:,})"


def _test_rows(tests: NonComplianceTests) -> Iterator[tuple[str, str, str]]:
    share = f"or more of the measurements in {tests.months} months"
    yield "Chronic", f"{plain(tests.chronic * 100)}% {share} exceed the limit.", tests.section
    review = f"{plain(tests.technical_review * 100)}% {share} reach {tests.factor} times the limit."
    if tests.factors:
        own = (f"{analyte_name(key)} {factor}" for key, factor in tests.factors.items())
        review += f" Other factors: {', '.join(own)}."
    if tests.exempt:
        review += f" Exempt: {', '.join(map(analyte_name, tests.exempt))}."
    yield "Technical review", review, tests.section
    yield "Late report", f"It is more than {tests.report_days} days late.", tests.section
    yield "Missed milestone", f"It is more than {tests.milestone_days} days late.", tests.section


def _other_terms(limit_set: LimitSet) -> Iterator[tuple[str, str]]:
    written = [
        table["constant"] for file in limit_set.files if "constant" in (table := file.table())
    ]
    if written:
        yield "Constant for loads", f"1 mg/L is {written[-1]}"
    if limit_set.resample_days:
        yield "A new sample is due", f"{limit_set.resample_days} days after a finding"
    if programme := limit_set.programme:
        for term, value in _programme_terms(programme):
            yield term, f"{value} ({programme.section})"


def _programme_terms(programme: Programme) -> Iterator[tuple[str, str]]:
    for kind, months in programme.months.items():
        yield kind.capitalize(), f"at least once in {months} months"
    if programme.permit_years:
        yield "A permit runs", f"at most {programme.permit_years} years"
    if programme.repeat_days:
        yield "Repeat results are due", f"{programme.repeat_days} days after a violation is known"


def limit_text(limit: Limit, units: DisplayUnits) -> str:
    """`min 5.5, max 9.5 pH`, or `grab max <4 mg/L; daily load 12 lb/d`."""
    by_unit: dict[str, list[str]] = defaultdict(list)
    for kind, figure in limit.figures.items():
        name = kind.key.replace("_", " ")
        if kind.outright:
            by_unit[""].append(f"{name} ({limit.prohibited_by})" if limit.prohibited_by else name)
            continue
        sign = STRICT_SIGNS[kind.bound] if isinstance(figure, StrictFigure) else ""
        shown, unit = in_shown_unit(figure, limit.unit_of(kind), units)
        by_unit[unit].append(f"{name} {sign}{plain(shown, max(6, 5 - shown.adjusted()))}")
    return "; ".join(f"{', '.join(each)} {unit}".strip() for unit, each in by_unit.items())


def _note(limit: Limit, units: DisplayUnits) -> str:
    """The limit's own note, after how its results are added up."""
    sentences = []
    if limit.members:
        sentences.append(f"The sum of {', '.join(map(analyte_name, limit.members))}.")
    if limit.excluding:
        sentences.append(f"Without {', '.join(map(analyte_name, limit.excluding))}.")
    if limit.counts_above is not None:
        sentences.append(f"Only members above {number(limit.counts_above)} mg/L count.")
    if limit.unless_load_below:
        load, unit = in_shown_unit(limit.unless_load_below, LOAD_UNIT, units)
        sentences.append(f"A sample is exempt when its load is below {plain(load)} {unit}.")
    if limit.non_detects != "both":
        sentences.append(f"Non-detects count as: {limit.non_detects}.")
    return " ".join([*sentences, limit.note]).strip()

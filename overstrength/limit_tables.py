"""Describing a limit set in tables."""

from collections.abc import Iterator
from datetime import date

from lab import ANALYTES, analyte_name
from lab.common.numbers import plain
from limits import LimitSet
from limits.limit_set import FIGURES, Limit
from overstrength.explain import TextTable, number


def dates_text(start: date, end: date | None) -> str:
    return f"{start} to {end}" if end else f"from {start}"


def limit_tables(limit_set: LimitSet) -> Iterator[tuple[str, TextTable]]:
    header = ("Analyte", "Limit", "Section", "Note")
    for version in limit_set.versions:
        rows = [
            (analyte_name(key), limit_text(limit), limit.section, limit.note)
            for key, limit in version.rules.limits.items()
        ]
        if volume := version.rules.volume:
            most = f"max {number(volume.max)} m³ in {volume.days} days"
            rows.append(("Volume", most, volume.section, "More needs a permit."))
        yield f"Limits {dates_text(version.start, version.end)}", TextTable(header, rows)
    permits = [
        (p.site, analyte_name(p.analyte), limit_text(p), dates_text(p.start, p.end), p.section)
        for p in limit_set.permits
    ]
    yield "Permits", TextTable(("Site", "Analyte", "Limit", "Dates", "Permit"), permits)
    penalties = []
    for penalty in limit_set.penalties.values():
        steps = "; then ".join(step.action or f"{step.amount:,}" for step in penalty.steps)
        penalties.append((penalty.title, steps, penalty.section, penalty.note))
    yield "Penalties", TextTable(("Offence", "Penalty", "Section", "Note"), penalties)


def limit_text(limit: Limit) -> str:
    """`min 5.5, max 9.5 pH`."""
    figures = {name.replace("_", " "): getattr(limit, name) for name in FIGURES}
    listed = ", ".join(f"{name} {plain(v)}" for name, v in figures.items() if v is not None)
    return f"{listed} {ANALYTES[limit.analyte].dimension}"

"""Invented bench sheets: those behind the dairy's results, and one that is half done.

The readings are worked back from the plant lab's reports, so reporting them changes no result.
"""

import csv
from collections.abc import Iterator, Mapping
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import partial
from random import Random

from lab import Kind, Sample, Upload
from overstrength.demo.casework import Event
from overstrength.demo.cast import SAMPLE_DATA, TECHNICIAN, TODAY, sample_file
from overstrength.ledger.bench.readings import TypedCell
from overstrength.store.database import Database
from overstrength.workflows.bench import (
    enter_readings,
    report_sheet,
    start_sheet,
    upload_sheet,
)

_INCUBATION = timedelta(days=5)
_FIRST_WITH_SOLIDS = "2026-08"
_SATURATED, _SEEDS_SHARE, _SPENT = Decimal("8.60"), Decimal("0.72"), Decimal("0.20")
_STANDARDS = {"W2607-02": 214, "W2610-01": 226}
"""The batches that the chart should catch. The other standards are near 198 mg/L."""


def _sheets_behind(db: Database, report: str) -> None:
    _title, *lines = sample_file("reports", report).data.decode().splitlines()
    rows = [row for row in csv.DictReader(lines) if row["Site"] == "DAIRY"]
    composites = [row for row in rows if row["Sample type"] == "Composite"]
    if len(composites) != 1:  # A repeat analysis is two results, where a sheet gives one.
        return
    (row,), chance = composites, Random(report)
    if row["BOD (mg/L)"].endswith("0"):  # Any other would need a meter with three decimals.
        _report(db, row, "BOD", "seed_ml,initial_do,final_do", _bottles(row, chance))
    if report >= _FIRST_WITH_SOLIDS:
        _report(db, row, "TSS", "known_mg_l,tare_g,dried_g", _filters(row, chance))


def _bottles(row: Mapping[str, str], chance: Random) -> Iterator[str]:
    def bottle(role: str, strength: int, ml: int, dilution: int = 10) -> str:
        final = _SATURATED - _SEEDS_SHARE - Decimal(strength) * ml / 300 / dilution
        return f"{role},{ml},{dilution},4,{_SATURATED},{max(final, _SPENT):.2f}"

    bod = int(row["BOD (mg/L)"])
    yield f"blank,,,,{_SATURATED},{_SATURATED - Decimal(chance.randint(2, 14)) / 100}"
    yield f"seed,,,25,{_SATURATED},4.10"
    yield bottle("standard", _STANDARDS.get(row["Sample ID"], chance.randint(189, 207)), 6, 1)
    yield from (bottle("sample", bod, ml) for ml in (3, 6, 15))
    yield bottle("duplicate", bod * chance.randint(91, 109) // 100, 6 if bod < 3000 else 3)


def _filters(row: Mapping[str, str], chance: Random) -> Iterator[str]:
    def weighed(role: str, strength: int, known: str = "") -> str:
        tare = Decimal(chance.randint(1150, 1230)) / 10_000
        return f"{role},100,,{known},{tare:.4f},{tare + Decimal(strength) / 10_000:.4f}"

    tss = int(row["TSS (mg/L)"])
    yield weighed("blank", chance.randint(0, 2))
    yield weighed("standard", chance.randint(94, 103), known="100")
    yield weighed("sample", tss)
    yield weighed("duplicate", tss * chance.randint(96, 104) // 100)


def _report(
    db: Database, row: Mapping[str, str], test: str, readings: str, bottles: Iterator[str]
) -> None:
    collected = datetime.fromisoformat(row["End"])
    started = collected + timedelta(hours=3)
    ended = started + _INCUBATION if test == "BOD" else ""
    about = (
        f"DAIRY,{row['Sample ID']},{collected.date()},composite,{test},{started},{ended},technician"
    )
    lines = [
        "Invented readings",
        f"site,sample,date,kind,test,started,ended,analyst,role,sample_ml,dilution,{readings}",
        *(f"{about},{bottle}" for bottle in bottles),
    ]
    upload = Upload(f"{row['Sample ID']}-{test}.csv", "\n".join(lines).encode())
    (sheet_id,) = upload_sheet(db, TECHNICIAN, upload)
    report_sheet(db, TECHNICIAN, sheet_id)


def _half_done(db: Database) -> None:
    """The bottles are out of the incubator, and the second sample's are still to be read."""
    started = TODAY - _INCUBATION
    samples = [
        Sample(site, f"X-{n}", started, Kind.COMPOSITE)
        for n, site in enumerate(("FRYER", "FOOD-PARK"), start=1)
    ]
    sheet_id = start_sheet(db, TECHNICIAN, "bod", samples, ("0.5", "1.5", "3"), seed_ml="4")
    cells = [TypedCell(0, "started", f"{started} 10:00"), TypedCell(2, "seed_ml", "25")]
    columns = {
        "bottle": "101 102 103 104 105 106 107 108 109",
        "initial_do": "8.62 8.58 8.60 8.61 8.57 8.52 8.60 8.59 8.55",
        "final_do": "8.54 4.08 3.86 6.72 3.40 0.31",
    }
    for heading, texts in columns.items():
        cells += (TypedCell(n, heading, text) for n, text in enumerate(texts.split(), start=1))
    enter_readings(db, TECHNICIAN, sheet_id, cells)


_REPORTS = sorted(file.name for file in (SAMPLE_DATA / "reports").iterdir())

EVENTS: tuple[Event, ...] = (
    *(
        (date.fromisoformat(name[:10]), partial(_sheets_behind, report=name))
        for name in _REPORTS
        if name.endswith("plant-lab.csv")
    ),
    (TODAY, _half_done),
)

"""An invented city: accounts, volumes and two years of results, the same for a given seed."""

import csv
import random
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from itertools import islice
from pathlib import Path

RESULTS_PER_ACCOUNT = 100
FIRST_DAY = date(2024, 1, 1)
MONTHS = [f"{year}-{month:02}" for year in (2024, 2025) for month in range(1, 13)]
PERIOD = MONTHS[-1]

# A typical strength in mg/L, and the decimals that a lab reports.
_ANALYTES = {
    "BOD": (420, 0),
    "COD": (950, 0),
    "TSS": (330, 0),
    "Oil and grease": (70, 1),
    "Total phosphorus": (9, 2),
    "TKN": (38, 1),
}
_LIMITS = """
name = "city-limits"
title = "Invented limits for the benchmark"

[[version]]
from = 2024-01-01

[version.limits]
bod = { max = "2000 mg/L", section = "s.1" }
cod = { max = "5000 mg/L", section = "s.1" }
tss = { max = "2000 mg/L", section = "s.1" }
oil_grease = { max = "450 mg/L", section = "s.1" }
tp = { max = "75 mg/L", section = "s.1" }
tkn = { max = "200 mg/L", section = "s.1" }
"""
_TARIFF = """
name = "city"
extends = "epcor-15816"
limits = "city-limits"

[[version]]
from = 2024-01-01
"""


def write_city(folder: Path, accounts: int, seed: int) -> None:
    """Write accounts.csv, volumes.csv, results.csv, limits.toml and tariff.toml."""
    chance = random.Random(seed)
    numbers = range(1, accounts + 1)
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "limits.toml").write_text(_LIMITS, encoding="utf-8")
    (folder / "tariff.toml").write_text(_TARIFF, encoding="utf-8")
    _write(
        folder / "accounts.csv",
        "account,name,tariff,site,class",
        ((f"A{n:05}", f"Invented business {n}", "city", f"MH-{n}", "commercial") for n in numbers),
    )
    _write(
        folder / "volumes.csv",
        "account,period,volume,unit",
        (
            (f"A{n:05}", month, 10 * chance.randint(5, 500), "m3")
            for n in numbers
            for month in MONTHS
        ),
    )
    rows = (row for n in numbers for row in islice(_results(chance, n), RESULTS_PER_ACCOUNT))
    by_date = sorted(rows, key=lambda row: row[2])
    _write(folder / "results.csv", "site,sample,date,kind,analyte,value,unit", by_date)


def _results(chance: random.Random, number: int) -> Iterator[tuple[str, ...]]:
    """About one in twenty samples is a grab; some results are non-detects, or in µg/L."""
    strength = chance.lognormvariate(0, 0.5)
    for n, offset in enumerate(sorted(chance.sample(range(731), 17))):
        kind = "grab" if chance.random() < 0.05 else "composite"
        sample = (f"MH-{number}", f"S{number}-{n}", str(FIRST_DAY + timedelta(offset)), kind)
        for analyte, (typical, places) in _ANALYTES.items():
            value = typical * strength * chance.lognormvariate(0, 0.35)
            if analyte == "Oil and grease" and value < 20:
                yield *sample, analyte, "<20", "mg/L"
            elif analyte == "Total phosphorus" and chance.random() < 0.1:
                yield *sample, analyte, f"{round(value * 100) * 10}", "ug/L"
            else:
                yield *sample, analyte, f"{value:.{places}f}", "mg/L"


def _write(path: Path, header: str, rows: Iterable[Sequence[object]]) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, lineterminator="\n").writerows([header.split(","), *rows])

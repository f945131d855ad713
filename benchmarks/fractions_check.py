"""The city's bills worked out in fractions, with none of the product's code."""

import csv
from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from fractions import Fraction
from math import floor
from pathlib import Path

from benchmarks.analyst import TERMS, WINDOW
from benchmarks.city import PERIOD


def exact_cents(folder: Path) -> dict[str, int]:
    """Each site's surcharge for the benchmark's period."""
    samples: dict[tuple[str, str], list[tuple[date, Fraction]]] = defaultdict(list)
    for row in _rows(folder / "results.csv"):
        if row["kind"] == "composite" and WINDOW[0] <= row["date"] <= WINDOW[1]:
            value = Fraction(row["value"].lstrip("<")) / (1000 if row["unit"] == "ug/L" else 1)
            value /= 2 if row["value"].startswith("<") else 1
            samples[row["site"], row["analyte"]].append((date.fromisoformat(row["date"]), value))
    means = {
        key: sum((value for _, value in found), Fraction(0)) / len(found)
        for key, found in samples.items()
        if len(found) >= 4 and (max(found)[0] - min(found)[0]).days > 7
    }
    sites = {row["account"]: row["site"] for row in _rows(folder / "accounts.csv")}
    return {
        sites[row["account"]]: _cents(means, sites[row["account"]], Fraction(row["volume"]))
        for row in _rows(folder / "volumes.csv")
        if row["period"] == PERIOD
    }


def _cents(means: dict[tuple[str, str], Fraction], site: str, volume: Fraction) -> int:
    cents = 0
    for level in (0, 1):
        dollars = Fraction(0)
        for analyte, (rate, *thresholds) in TERMS.items():
            mean, bod = means.get((site, analyte)), means.get((site, "BOD"))
            if mean is None or (analyte == "COD" and bod is None):
                continue
            twice_bod = 2 * bod if bod and analyte == "COD" else Fraction(0)
            excess = mean - max(Fraction(thresholds[level]), twice_bod)
            dollars += volume * Fraction(rate) * max(Fraction(0), excess) / 1000
        cents += floor(dollars * 100 + Fraction(1, 2))
    return cents


def _rows(path: Path) -> Iterator[dict[str, str]]:
    with path.open(newline="", encoding="utf-8") as file:
        yield from csv.DictReader(file)

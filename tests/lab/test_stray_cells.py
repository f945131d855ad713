"""Whatever strays into a sheet of any layout, each result is still read or reported.

Every figure here is different, so it can be followed from its cell to wherever it ends.
"""

import csv
import io
import re
from itertools import count
from random import Random

import pytest

import lab
from lab.reading.figure_count import column_letters
from tests.lab.sheets import read, xlsx
from tests.lab.test_properties import cross_tab, long, wide, wide_with_a_row_of_units

SEEDS = 30
ANALYTES = {name: (name, "mg/L") for name in ("BOD", "TSS", "Zinc", "Widgetium")}
WORDS = [
    "Date", "Site", "Sample date", "Analyte", "Result", "Unit", "Q", "RL", "Limit", "Notes", "BOD",
    "Site: MH-9", "Batch", "Total", "Dissolved", "mg/L", "2025-06-30", "see over", "NA", "x",
]  # fmt: skip
FIGURE = re.compile(r"<?\d{3}\.5")


def in_blocks(samples, analytes):
    return [*wide(samples[:2], analytes), [], ["June"], *wide(samples[2:], analytes)]


def long_in_blocks(samples, analytes):
    return [*long(samples[:2], analytes), [], *long(samples[2:], analytes)]


def cross_tab_in_parts(samples, analytes):
    return [*cross_tab(samples[:2], analytes), [], *cross_tab(samples[2:], analytes)]


def linked(samples, analytes):
    """Its samples are in `SAMPLES`."""
    rows = [[f"S-{day[-1]}", *rest] for _, day, *rest in long(samples, analytes)[1:]]
    return [["Sample", "Parameter", "Result", "Units"], *rows]


SAMPLES = "Sample,Site,Date\n" + "".join(f"S-{n},MH-1,2025-05-0{n}\n" for n in range(1, 5))
LAYOUTS = [
    long, wide, wide_with_a_row_of_units, cross_tab, in_blocks, long_in_blocks, cross_tab_in_parts,
    linked,
]  # fmt: skip


def spoiled(layout, chance):
    """A sheet's rows, with strays among them, and the results that it held before."""
    figures = (f"{chance.choice(['', '', '<'])}{number}.5" for number in count(100))
    samples = [
        ("MH-1", f"2025-05-0{day}", {name: next(figures) for name in ANALYTES})
        for day in range(1, 5)
    ]
    rows = layout(samples, ANALYTES)
    width = max(map(len, rows))
    rows = [[*row, *[""] * (width - len(row))] for row in rows]

    def stray(odds=1.0):
        if chance.random() > odds:
            return ""
        return next(figures) if chance.random() < 0.4 else chance.choice(WORDS)

    for _ in range(chance.randint(1, 3)):
        down, across = chance.randint(0, len(rows)), chance.randint(0, len(rows[0]))
        match chance.choice(["cell", "cell", "row", "column"]):
            case "cell":
                rows.insert(down, [""] * len(rows[0]))
                rows[down][across - 1] = stray()
            case "row":
                rows.insert(down, [stray(0.6) for _ in rows[0]])
            case "column":
                for row in rows:
                    row.insert(across, stray(0.3))
    return rows, {value for *_, values in samples for value in values.values()}


def saved(rows, chance):
    if chance.random() < 0.1:
        return xlsx(Sheet1=rows)
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue()


def listed_cells(reading):
    """What each cell was taken for, going only by the ranges that the reading gives."""
    found = {}
    for figures in reading.figures.unread:
        for cells in figures.cells:
            corners = re.findall(r"([A-Z])(\d+)", cells)
            (left, top), (right, bottom) = corners[0], corners[-1]
            for letter in map(chr, range(ord(left), ord(right) + 1)):
                for number in range(int(top), int(bottom) + 1):
                    found[f"{letter}{number}"] = figures
    return found


def check(rows, results, reading):
    were_read = [result.typed_value for result in reading.results]
    listed, said = listed_cells(reading), " ".join([*reading.warnings, *map(str, reading.skipped)])
    details = 0
    for number, row in enumerate(rows, start=1):
        for column, cell in enumerate(row):
            if not FIGURE.fullmatch(cell) or cell in were_read:
                continue
            figures = listed.get(f"{column_letters(column)}{number}")
            if cell in results:
                # A count that only the curious look at is not enough for a true result.
                assert figures, cell
                is_warned_of = figures.taken_for == "not understood" and reading.warnings
                assert is_warned_of or figures.reason in said, (cell, figures)
            details += figures is None
    assert details <= reading.figures.details
    assert reading.figures.results == len(were_read)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_result_is_still_read_or_reported(layout):
    readings = 0
    for seed in range(SEEDS):
        chance = Random(f"{layout.__name__} {seed}")
        rows, results = spoiled(layout, chance)
        files = [saved(rows, chance), SAMPLES] if layout is linked else [saved(rows, chance)]
        try:
            reading = read(*files, site="MH-1", skip_bad_rows=True)
        except lab.InputError:
            continue  # A refusal loses nothing.
        readings += 1
        check(rows, results, reading)
    assert readings > SEEDS / 2

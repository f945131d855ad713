"""A batch's rows in words, the same for the terminal, the pages and the PDF."""

from collections.abc import Iterable
from typing import NamedTuple

from lab.bench.controls import Control
from lab.bench.estimates import reported
from lab.bench.methods import TESTS
from lab.bench.rows import BenchRole, BenchRow, WorkedRow
from lab.common.numbers import plain


class BottleLine(NamedTuple):
    row: BenchRow
    is_good: bool
    verdict: str
    why: str
    working: str

    @property
    def poured(self) -> str:
        row = self.row
        parts = [f"{row.sample_ml} mL"] if row.sample_ml else []
        if row.dilution != 1:
            parts.append(f"diluted 1 in {row.dilution}")
        if row.seed_ml:
            parts.append(f"{row.seed_ml} mL of seed")
        return ", ".join(parts)

    @property
    def readings(self) -> str:
        unit = "mg/L" if TESTS[self.row.test].is_incubated else "g"
        return f"{self.row.first} to {self.row.last} {unit}"


def bottle_lines(rows: Iterable[WorkedRow], controls: Iterable[Control]) -> list[BottleLine]:
    """In the sheet's order. A blank or a standard passes or fails, and the rest count or not."""
    lines = {worked.row.number: _measured(worked) for worked in rows}
    for control in controls:
        line = lines.get(control.row.number)
        verdict = "passed" if control.passed else "failed"
        working = line.working if line else ""
        lines[control.row.number] = BottleLine(
            control.row, control.passed, verdict, control.finding, working
        )
    return [lines[number] for number in sorted(lines)]


def _measured(worked: WorkedRow) -> BottleLine:
    if not worked.counts:
        return BottleLine(worked.row, False, "does not count", worked.why, working="")
    value = f"{reported(worked.value)} mg/L"
    if worked.row.role is BenchRole.SEED:
        value = f"{plain(worked.value, 4)} for each mL of seed"
    return BottleLine(worked.row, True, "counts", worked.why, f"{worked.working} = {value}")

"""What is typed on a bench sheet. Each cell is saved by itself, so nobody undoes another's work."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from lab import InputError
from lab.bench.cells import COLUMNS, OF_THE_BATCH, RowText
from lab.common.text import tidy
from overstrength.ledger.bench.adding import refuse_unfit_rows
from overstrength.ledger.bench.doubts import note_doubts
from overstrength.ledger.bench.sheets import WHOLE_BATCH, StoredSheet, write_cells
from overstrength.store.work import Work, local

_OF_A_ROW = {"bottle", "report", "left_out", *(c for c in COLUMNS if COLUMNS[c].holds == "number")}
_LONGEST = 300


class TypedCell(NamedTuple):
    line: int
    heading: str
    text: str
    seen: str | None = None
    """What the cell held for whoever typed in it."""


def enter_cells(work: Work, sheet: StoredSheet, cells: Sequence[TypedCell]) -> None:
    lines: dict[int, dict[str, str]] = {}
    for cell in cells:
        if (text := _checked(sheet, cell)) != sheet.text(cell.line, cell.heading):
            lines.setdefault(cell.line, {})[cell.heading] = text
            work.notices += _overwritten(sheet, cell)
    if not lines:
        return
    if _ends_incubation(sheet, lines):
        lines[WHOLE_BATCH] = {"ended": time_now(work), **lines.get(WHOLE_BATCH, {})}
    if any(changed.get("left_out") == "" for changed in lines.values()):
        refuse_unfit_rows({**row, **lines.get(n, {})} for n, row in sheet.rows.items())
    write_cells(work, sheet.id, lines)
    note_doubts(work, sheet.id)
    before = {n: {name: sheet.text(n, name) for name in row} for n, row in lines.items()}
    work.audit("entered readings", f"bench sheet {sheet.id}", before=before, after=lines)


def _checked(sheet: StoredSheet, cell: TypedCell) -> str:
    headings = _OF_A_ROW if cell.line in sheet.rows else set()
    if cell.heading not in ({*OF_THE_BATCH, "left_out"} if cell.line == WHOLE_BATCH else headings):
        raise InputError(f'row {cell.line} of bench sheet {sheet.id} has no "{cell.heading}"')
    if len(text := tidy(cell.text)) > _LONGEST:
        raise InputError(f"{COLUMNS[cell.heading].label} can have {_LONGEST} characters")
    return text


def _overwritten(sheet: StoredSheet, cell: TypedCell) -> list[str]:
    stored = sheet.text(cell.line, cell.heading)
    if cell.seen is None or stored in ("", tidy(cell.seen)):
        return []
    who = sheet.history[cell.line, cell.heading][-1].entered_by
    what = COLUMNS[cell.heading].label + (f" in row {cell.line}" if cell.line else "")
    return [f"{who} had just entered {stored} as {what}. Yours replaces it, and both are kept."]


def _ends_incubation(sheet: StoredSheet, lines: Mapping[int, RowText]) -> bool:
    """The first final DO is typed as the bottles come out, unless someone says otherwise."""
    is_first = not any(heading in ("final_do", "ended") for _, heading in sheet.history)
    return is_first and any(row.get("final_do") for row in lines.values())


def time_now(work: Work) -> str:
    return f"{local(work.now):%Y-%m-%d %H:%M}"

"""The results of a file of bench sheets. Each sheet is one batch."""

from dataclasses import dataclass

from lab.bench.batch import WorkedBatch, work_out
from lab.bench.cells import read_details, read_rows
from lab.bench.sheets import as_bench_sheet, sheet_text
from lab.bench.texts import SheetText
from lab.common.problems import InputError, Problem, located, refuse
from lab.flags import Flag
from lab.reading.files.containers import unpack
from lab.reading.outcome import Skipped
from lab.reading.request import InputFile, ReadOptions, opened
from lab.records import Result

_NO_SHEET = (
    "is not a bench sheet (expected the headings site,sample,date,kind,test,role,sample_ml, and "
    "then seed_ml,initial_do,final_do or tare_g,dried_g)"
)


@dataclass(frozen=True)
class WorkedSheet:
    text: SheetText
    batch: WorkedBatch
    skipped: tuple[Skipped, ...]

    @property
    def results(self) -> list[Result]:
        return [sample.result(self.text.source) for sample in self.batch.samples]

    @property
    def flags(self) -> list[Flag]:
        pairs = zip(self.results, self.batch.samples, strict=True)
        return [Flag(result, *flag) for result, sample in pairs for flag in sample.flags]

    @property
    def warnings(self) -> list[str]:
        """A failed control is among them, since the batch may have no result to flag."""
        at = self.text.source.at
        failed = (each for each in self.batch.controls if not each.passed)
        return [
            *(f"{at()}: {warning}" for warning in self.text.warnings),
            *(f"{at(control.row.number)}: {control.flag.message}" for control in failed),
        ]


def sheets_in(
    file: InputFile, options: ReadOptions, test: str = ""
) -> tuple[list[SheetText], list[Skipped]]:
    """A file's bench sheets, finished or not, and its other parts."""
    upload, profile = opened(file), options.settled()
    grids, skipped = unpack(upload, profile.encoding)
    sheets = []
    for grid in grids:
        if grid.hidden and len(grids) > 1:
            skipped.append(Skipped(grid.source.at(), "a hidden sheet"))
        elif sheet := as_bench_sheet(grid, profile):
            sheets.append(sheet_text(sheet, options, test))
            sheets[-1].warnings += (w.removeprefix(f"{grid.source.at()}: ") for w in grid.warnings)
        else:
            skipped.append(Skipped(grid.source.at(), "not a bench sheet"))
    if not sheets:
        raise InputError(Problem(upload.name, _NO_SHEET))
    return sheets, skipped


def work_out_sheet(text: SheetText, *, skip_bad_rows: bool = False) -> WorkedSheet:
    """A row that is wrong or unfinished is refused, or else skipped."""
    read, at = read_rows(text.rows), text.source.at
    with located(at()):
        batch = work_out(read.rows, read_details(text.details))
    bad = text.wrong | read.wrong | read.unfinished
    if not skip_bad_rows:  # A sample may be undecided only for want of one of the bad rows.
        refuse([Problem(at(n), why) for n, why in sorted((bad or batch.undecided).items())])
    bad |= batch.undecided
    skipped = [Skipped(at(n), "bad row: " + why) for n, why in sorted(bad.items())]
    for number, cells in text.rows.items():
        if reason := cells.get("left_out"):
            skipped.append(Skipped(at(number), f"left out: {reason}"))
    if not (batch.rows or batch.controls):
        reasons = (Problem(each.place, each.reason) for each in skipped)
        raise InputError(Problem(at(), "holds no readings"), *reasons)
    return WorkedSheet(text, batch, tuple(skipped))

"""A bench sheet's text as rows. A file and a page follow the same rules."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal

from lab.bench.batch import BatchDetails
from lab.bench.methods import TESTS
from lab.bench.oxygen import OXYGEN, refuse_impossible_bottle
from lab.bench.rows import OF_A_SAMPLE, BenchRole, BenchRow
from lab.bench.weighing import refuse_impossible_dish
from lab.common.problems import InputError
from lab.common.text import excerpt, narrowed
from lab.list_forms import ListColumn
from lab.reading.parsing.dates import Calendar
from lab.reading.parsing.figures import NUMBER, Notation
from lab.records import Kind, Qualifier, Sample
from lab.vocabulary import data

RowText = Mapping[str, str]
"""One row's text, by column. Its role, test, kind and date are in their plain forms."""

COLUMNS = {name: ListColumn(**told) for name, told in data("bench_sheets")["columns"].items()}
OF_THE_BATCH = ("started", "ended", "analyst")

_CHOICES: dict[str, Qualifier] = {"": "", "<": "<", ">": ">"}


@dataclass
class ReadRows:
    """Each row is in one of these, unless it was left out with a reason."""

    rows: list[BenchRow] = field(default_factory=list)
    unfinished: dict[int, str] = field(default_factory=dict)
    wrong: dict[int, str] = field(default_factory=dict)


class _UnfinishedError(InputError):
    """A reading is still to come."""


def read_rows(sheet: Mapping[int, RowText]) -> ReadRows:
    read = ReadRows()
    for number, cells in sheet.items():
        if cells.get("left_out"):
            continue
        try:
            read.rows.append(_row(number, cells))
        except _UnfinishedError as error:
            read.unfinished[number] = str(error)
        except InputError as error:
            read.wrong[number] = str(error)
    return read


def headings_of(cells: RowText) -> set[str]:
    """The columns that a row has a use for, or has anything in."""
    test, role = TESTS[cells["test"]], cells["role"]
    headings = {"bottle", *test.readings}
    if role not in (BenchRole.BLANK, BenchRole.SEED) or not test.is_incubated:
        headings.add("sample_ml")
    if role != BenchRole.BLANK and test.is_incubated:
        headings.add("seed_ml")
    if role in OF_A_SAMPLE:
        headings.add("dilution")
    if role == BenchRole.SPIKE or (role == BenchRole.STANDARD and not test.is_incubated):
        headings.add("known_mg_l")
    return headings | {column for column in cells if COLUMNS[column].holds == "number"}


def sample_in(cells: RowText) -> Sample | None:
    if cells["role"] not in OF_A_SAMPLE:
        return None
    day = datetime.fromisoformat(cells["date"]).date()
    return Sample(cells["site"], cells["sample"], day, Kind(cells["kind"]))


def described(sample: Sample) -> dict[str, str]:
    """The cells that `sample_in` reads."""
    return {
        "site": sample.site,
        "sample": sample.id,
        "date": sample.date.isoformat(),
        "kind": str(sample.kind),
    }


def figure_in(text: str, column: str, notation: Notation) -> Decimal:
    if not NUMBER.fullmatch(narrowed(text)) or (number := notation.number(narrowed(text))) < 0:
        label = COLUMNS[column].label
        raise InputError(f'{label} is "{excerpt(text, 30)}", which is not a number of zero or more')
    return number


def _row(number: int, cells: RowText) -> BenchRow:
    test, role = TESTS[cells["test"]], BenchRole(cells["role"])
    figures = {
        column: figure_in(text, column, Notation())
        for column, text in cells.items()
        if text and COLUMNS[column].holds == "number"
    }
    if role is BenchRole.STANDARD and test.is_incubated and not figures.get("sample_ml"):
        figures["sample_ml"] = Decimal(OXYGEN["standard_ml"])
    amounts = [] if role in (BenchRole.SEED, BenchRole.BLANK) else ["sample_ml"]
    if role is BenchRole.SPIKE:
        amounts.append("known_mg_l")
    for column in amounts:
        if figures.get(column) == 0:
            raise InputError(f"{COLUMNS[column].label} cannot be 0")
    if figures.get("dilution", 1) < 1:
        raise InputError("give the dilution as a factor of 1 or more, such as 10 for 1 in 10")
    if cells.get("report", "") not in _CHOICES:
        raise InputError(f'"{excerpt(cells["report"], 30)}" is no way to report (expected < or >)')
    first, last = test.readings
    missing = [column for column in (*amounts, first, last) if column not in figures]
    unfinished = _UnfinishedError(f"missing {' and '.join(COLUMNS[c].label for c in missing)}")
    if missing not in ([], [last]):
        raise unfinished
    row = BenchRow(
        number=number,
        test=cells["test"],
        role=role,
        sample=sample_in(cells),
        first=figures[first],
        last=figures.get(last, figures[first]),  # A slip is caught while it can be read again.
        sample_ml=figures.get("sample_ml", Decimal(0)),
        seed_ml=figures.get("seed_ml", Decimal(0)),
        dilution=figures.get("dilution", Decimal(1)),
        known_mg_l=figures.get("known_mg_l"),
        bottle=cells.get("bottle", ""),
        report=_CHOICES[cells.get("report", "")],
    )
    if test.is_incubated:
        refuse_impossible_bottle(row)
    else:
        refuse_impossible_dish(row)
    if missing:
        raise unfinished
    return row


def read_details(cells: RowText) -> BatchDetails:
    started, ended = (Calendar().moment(cells.get(column, "")) for column in ("started", "ended"))
    if started and ended and not (started.clock and ended.clock):  # Then only days can be counted.
        ended = ended._replace(clock=started.clock)
    details = BatchDetails(
        started=started.at() if started else None,
        ended=ended.at() if ended else None,
        analyst=cells.get("analyst", ""),
    )
    if details.started and details.ended and details.ended < details.started:
        raise InputError("incubation would end before it started")
    return details

"""What commands print: tables for people, and JSON or CSV for scripts."""

import json
import re
import sys
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from enum import StrEnum
from itertools import islice
from typing import Annotated

import typer
from rich import box
from rich.console import Console
from rich.table import Table

from overstrength.masking import masked
from overstrength.progress import Progress
from overstrength.spreadsheets import Cell, Rows, cell_text, csv_text

_MOST_WARNINGS = 50
# All but tab and newline. A site named "\x1b[2J" would otherwise clear the terminal.
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


class Format(StrEnum):
    TABLE = "table"
    JSON = "json"
    CSV = "csv"


FormatOption = Annotated[
    Format, typer.Option("--format", help="A table for people, or JSON or CSV for scripts.")
]


def _console(*, stderr: bool = False) -> Console:
    width = None if (sys.stderr if stderr else sys.stdout).isatty() else 160
    return Console(stderr=stderr, width=width, markup=False, emoji=False, highlight=False)


def _printable(text: str) -> str:
    return _CONTROL_CHARACTERS.sub("\ufffd", text)


def say(text: str = "", style: str = "") -> None:
    """Print a line on standard output. The text is never read as markup."""
    _console().print(_printable(text), style=style or None, soft_wrap=True)


def warn(text: str) -> None:
    """Print a line on standard error, without any password that a URL in it holds."""
    print(_printable(masked(text)), file=sys.stderr)


def warn_of_some(warnings: Iterable[object]) -> None:
    """Print warnings, and count those past the number that anyone would read."""
    rest = iter(warnings)
    for warning in islice(rest, _MOST_WARNINGS):
        warn(str(warning))
    if more := sum(1 for _ in rest):
        warn(f"... and {more:,} more")


def show_json(document: object) -> None:
    """Print JSON, with decimals as strings and dates in ISO form."""
    indent = 2 if sys.stdout.isatty() else None
    print(json.dumps(document, default=cell_text, indent=indent))


def show_csv(header: Sequence[str], rows: Rows) -> None:
    sys.stdout.write(csv_text(header, rows))


def show_table(header: Sequence[str], rows: Rows, right: Collection[str] = ()) -> None:
    """Print a table, with the columns named in `right` aligned as figures."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for name in header:
        table.add_column(name, justify="right" if name in right else "left", overflow="fold")
    for row in rows:
        table.add_row(*(_printable(cell_text(cell)) for cell in row))
    _console().print(table)


def show_rows(form: Format, name: str, header: Sequence[str], rows: Rows) -> None:
    """Print one list of records in the chosen format. In JSON, `name` is the list's key."""
    if form is Format.JSON:
        show_json({name: [dict(zip(header, row, strict=True)) for row in rows]})
    elif form is Format.CSV:
        show_csv(header, rows)
    else:
        show_table([title.replace("_", " ").capitalize() for title in header], rows)


def show_record(form: Format, record: Mapping[str, Cell]) -> None:
    """Print a single record, such as what a command did."""
    if form is Format.JSON:
        show_json(record)
    elif form is Format.CSV:
        show_csv(list(record), [list(record.values())])
    else:
        for key, value in record.items():
            say(f"{key}: {cell_text(value)}")


@contextmanager
def working(task: str) -> Iterator[Progress]:
    """Show on a terminal that long work is under way, and how far it has got."""
    with _console(stderr=True).status(task) as status:
        yield lambda step, done: status.update(f"{step} ({done:.0%})")

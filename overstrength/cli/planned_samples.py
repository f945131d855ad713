"""`custody ...`: a planned sample from its collection until its results are in."""

from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from overstrength.cli.options import AsOption, DbOption, ReasonOption, day, opened, pairs, upload
from overstrength.cli.output import Format, FormatOption, say, show_rows, warn_of_some
from overstrength.spreadsheets import Cell

if TYPE_CHECKING:
    from decimal import Decimal

    from overstrength.views.planned_samples import SampleLine

app = typer.Typer(help="Collect planned samples, and follow them to the lab.", no_args_is_help=True)

OurNumber = Annotated[str, typer.Argument(metavar="NUMBER", help="Such as PS26-0042.")]
OurNumbers = Annotated[list[str], typer.Argument(metavar="NUMBER...", help="Such as PS26-0042.")]
TemperatureOption = Annotated[str, typer.Option(help='With its unit, such as "4 C" or "39 F".')]

_FORMATS = ["%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M"]


@app.command()
def collect(
    number: OurNumber,
    ended: Annotated[datetime, typer.Option(formats=_FORMATS, help="When it ended, or was taken.")],
    started: Annotated[
        datetime | None, typer.Option(formats=_FORMATS, help="A composite's.")
    ] = None,
    kind: Annotated[
        Literal["composite", "grab"] | None, typer.Option(help="If not as planned.")
    ] = None,
    ph: str = "",
    temperature: TemperatureOption = "",
    flow: Annotated[str, typer.Option(help='That day\'s discharge, such as "120 m3".')] = "",
    by: Annotated[str, typer.Option(help="The sampler, if not as planned.")] = "",
    notes: str = "",
    photo: Annotated[list[Path] | None, typer.Option(help="A file to keep with it.")] = None,
    reason: Annotated[str, typer.Option(help="To replace the whole of an earlier record.")] = "",
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Record a collection. The pH and temperature become results."""
    from lab import Kind, volume
    from lab.common.numbers import as_decimal
    from lab.common.problems import located
    from overstrength.workflows.collecting import FieldRecord, collect_sample

    with located("--flow"):
        cubic_metres = as_decimal(volume(flow)) if flow else None
    _celsius(temperature)
    record = FieldRecord(
        ended=ended,
        started=started,
        kind=Kind(kind) if kind else None,
        sampler=by,
        flow=cubic_metres,
        readings={"ph": (ph, "pH"), "temperature": (temperature, "")},
        notes=notes,
        files=[upload(path) for path in photo or ()],
    )
    report = collect_sample(*opened(db, user), number, record, reason)
    say(f"Recorded the collection of {number}")
    if report:
        warn_of_some(f"check: {flag.message}" for flag in report.flags)
        if report.pending:
            say(f"Its readings await approval, as import {report.import_id}")
        elif report.exceedances_opened:
            say(f"Findings against the limits: {report.exceedances_opened}")


def _celsius(text: str) -> "Decimal | None":
    """A bare number may be in either scale, so it is refused."""
    from datetime import date

    from lab import InputError, Problem, Sample, enter

    if not text:
        return None
    result = enter(Sample("", "", date.min), "temperature", text) if text[-1].isalpha() else None
    if result is None or result.qualifier:
        raise InputError(Problem("--temperature", f'"{text}" should be like "4 C" or "39 F"'))
    return result.value


@app.command()
def missed(
    number: OurNumber,
    reason: ReasonOption,
    again: Annotated[str, typer.Option(help="The day to try again. Otherwise it is closed.")] = "",
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Record that a sample could not be collected."""
    from overstrength.workflows.collecting import could_not_collect

    could_not_collect(*opened(db, user), number, reason, day(again) if again else None)
    say(f"Moved {number} to {again}" if again else f"Closed {number}")


@app.command("hand-over")
def record_hand_over(
    numbers: OurNumbers,
    at: Annotated[datetime, typer.Option(formats=_FORMATS)],
    given_by: Annotated[str, typer.Option("--from", help="Who handed them over.")],
    taken_by: Annotated[str, typer.Option("--to", help="Who took them.")],
    lab: Annotated[str, typer.Option(help="Name it if this is a lab's receipt.")] = "",
    lab_number: Annotated[list[str] | None, typer.Option(metavar="OURS=THEIRS")] = None,
    temperature: TemperatureOption = "",
    seal: Literal["intact", "broken"] | None = None,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Record that some samples changed hands."""
    from overstrength.workflows.custody import Transfer, hand_over

    transfer = Transfer(
        at=at,
        given_by=given_by,
        taken_by=taken_by,
        temperature=_celsius(temperature),
        seal_intact=seal == "intact" if seal else None,
        lab=lab,
        lab_numbers=pairs("--lab-number", lab_number),
    )
    hand_over(*opened(db, user), numbers, transfer)
    say(f"Recorded the hand-over of {', '.join(numbers)}")


@app.command()
def awaiting(
    never_came_back: Annotated[bool, typer.Option("--never-came-back")] = False,
    db: DbOption = None,
    user: AsOption = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """List the tests that are awaited, the least holding time first, or those that never came."""
    from overstrength.views.paging import ALL_PAGES
    from overstrength.views.planned_samples import find_awaited, find_never_back

    find = find_never_back if never_came_back else find_awaited
    lines = find(*opened(db, user), page=ALL_PAGES).rows
    header = ("sample", "site", "date", "state", "analyte", "stage", "hours_left")
    rows = [row for line in lines for row in _rows(line, never_came_back=never_came_back)]
    show_rows(form, "awaiting", header, rows)


def _rows(line: "SampleLine", *, never_came_back: bool) -> list[list[Cell]]:
    planned = line.planned
    sample: list[Cell] = [planned.number, planned.site, planned.day, planned.state]
    return [
        [
            *sample,
            test.analyte,
            line.shortfall if never_came_back else test.stage,
            None if test.left is None else test.left.days * 24 + test.left.seconds // 3600,
        ]
        for test in line.awaited
    ]


@app.command()
def close(
    numbers: OurNumbers, reason: ReasonOption, db: DbOption = None, user: AsOption = None
) -> None:
    """Stop waiting for what some samples lack. The results that they have still count."""
    from overstrength.workflows.custody import close_samples

    close_samples(*opened(db, user), numbers, reason)
    say(f"Closed {', '.join(numbers)}")


@app.command()
def reopen(number: OurNumber, db: DbOption = None, user: AsOption = None) -> None:
    """Wait again for a sample that was closed or cancelled."""
    from overstrength.workflows.custody import reopen_sample

    reopen_sample(*opened(db, user), number)
    say(f"Reopened {number}")

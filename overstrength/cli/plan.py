"""`plan ...`: choosing days for samples, and printing their forms."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from overstrength.cli.options import (
    AsOption,
    DayOption,
    DbOption,
    ForceOption,
    ReasonOption,
    day,
    opened,
    save,
)
from overstrength.cli.output import Format, FormatOption, say, show_rows

app = typer.Typer(help="Plan the week's samples, and print their forms.", no_args_is_help=True)

OnlyKindOption = Annotated[str, typer.Option(metavar="composite|grab", help="Only this kind.")]
SamplerOption = Annotated[str | None, typer.Option(help="Who takes them.")]
WeekOption = Annotated[str | None, typer.Option(help="Any day of it; this week by default.")]
SampleNumbers = Annotated[list[str], typer.Argument(metavar="NUMBER...")]


class LabForm(StrEnum):
    RUN_SHEET = "run-sheet"
    LABELS = "labels"
    CUSTODY = "custody"


@app.command()
def due(
    week: WeekOption = None,
    db: DbOption = None,
    user: AsOption = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """List the samples that are due and are not planned yet."""
    from overstrength.views.duties import NOW
    from overstrength.views.paging import ALL_PAGES
    from overstrength.views.plan import find_visits_due, week_of

    sites = find_visits_due(*opened(db, user), week_of(day(week)), page=ALL_PAGES).rows
    rows = [
        (
            visit.place.site,
            visit.place.business,
            visit.kind,
            ", ".join(visit.tests),
            None if visit.reasons[0].due_on == NOW else visit.reasons[0].due_on,
        )
        for visits in sites
        for visit in visits
    ]
    show_rows(form, "visits", ("site", "business", "kind", "tests", "due_on"), rows)


@app.command()
def add(
    site: str,
    tests: Annotated[
        list[str] | None, typer.Argument(help="By default, what the site's tariff charges for.")
    ] = None,
    on: DayOption = None,
    kind: OnlyKindOption = "",
    sampler: SamplerOption = None,
    again: Annotated[bool, typer.Option("--again", help="Even if that day has one.")] = False,
    db: DbOption = None,
    user: AsOption = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """Plan a sample. Without --kind, tests that need a grab get one of their own."""
    from overstrength.workflows.plan import SampleWanted, plan_samples

    wanted = SampleWanted(site, day(on), tests or (), kind)
    numbers = plan_samples(*opened(db, user), [wanted], sampler or "", again=again)
    show_rows(form, "samples", ("number",), [(number,) for number in numbers])


@app.command()
def show(
    week: WeekOption = None,
    db: DbOption = None,
    user: AsOption = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """List a week's planned samples."""
    from overstrength.views.places import planned_stops
    from overstrength.views.plan import week_of

    rows = [
        (
            each.number,
            each.day,
            each.site,
            each.kind,
            ", ".join(each.tests),
            each.sampler,
            each.state,
        )
        for each, _ in planned_stops(*opened(db, user), week_of(day(week)))
    ]
    show_rows(
        form, "samples", ("number", "date", "site", "kind", "tests", "sampler", "state"), rows
    )


@app.command()
def move(
    numbers: SampleNumbers,
    on: Annotated[str | None, typer.Option("--date", help="The new day.")] = None,
    sampler: SamplerOption = None,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Give samples another day or sampler."""
    from overstrength.workflows.plan import move_samples

    move_samples(*opened(db, user), numbers, day(on) if on else None, sampler)
    say(f"Moved {', '.join(numbers)}")


@app.command()
def cancel(
    numbers: SampleNumbers, reason: ReasonOption, db: DbOption = None, user: AsOption = None
) -> None:
    """Cancel samples that have not been collected."""
    from overstrength.workflows.plan import cancel_samples

    cancel_samples(*opened(db, user), numbers, reason)
    say(f"Cancelled {', '.join(numbers)}")


@app.command("print")
def print_form(
    what: LabForm,
    path: Annotated[Path, typer.Argument(metavar="FILE")],
    period: Annotated[str | None, typer.Option(help="Some days; this week by default.")] = None,
    sampler: SamplerOption = None,
    sample: Annotated[
        list[str] | None, typer.Option(help="This one alone. May be repeated.")
    ] = None,
    force: ForceOption = False,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Write the run sheet, the bottle labels or the custody forms as a PDF."""
    from lab import InputError
    from lab.common.periods import Period
    from overstrength.documents.lab_forms import lab_form_pdf
    from overstrength.views.plan import week_of

    if sample and (period or sampler):
        raise InputError("give --sample, or --period and --sampler, and not both")
    days = Period.parse(period) if period else week_of(day(None))
    save(lab_form_pdf(*opened(db, user), what, sample or days, sampler), path, force=force)

"""`sample ...`: correcting a sample's details, and settling twins."""

from typing import TYPE_CHECKING, Annotated

import typer

from overstrength.cli.options import AsOption, DbOption, ReasonOption, day, opened
from overstrength.cli.output import Format, FormatOption, say, show_rows, warn_of_some
from overstrength.spreadsheets import Cell

if TYPE_CHECKING:
    from overstrength.ledger.imports.approvals import Outcome

app = typer.Typer(help="Correct a sample, or merge two that are one.", no_args_is_help=True)

SampleId = Annotated[
    int, typer.Argument(metavar="ID", help="The sample_id in `export results --history`.")
]


@app.command("correct")
def correct_details(
    sample_id: SampleId,
    reason: ReasonOption,
    kind: Annotated[str, typer.Option(metavar="composite|grab", help="How it was taken.")] = "",
    date: Annotated[str, typer.Option(help="The day on which collection ended.")] = "",
    site: Annotated[str, typer.Option(help="Where it was taken.")] = "",
    number: Annotated[str, typer.Option(help="What it is called.")] = "",
    flow: Annotated[str, typer.Option(help='That day\'s discharge, such as "120 m3".')] = "",
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Correct a sample's kind, date, site, number or flow. What it said before stays on record."""
    from lab import InputError, Kind, Problem, volume
    from lab.common.numbers import as_decimal
    from lab.common.problems import located
    from overstrength.workflows.samples import SampleChanges, correct_sample

    changes = SampleChanges()
    if kind:
        if kind.lower() not in (Kind.COMPOSITE, Kind.GRAB):
            raise InputError(Problem("--kind", f'"{kind}" is neither composite nor grab'))
        changes["kind"] = Kind(kind.lower())
    if date:
        changes["day"] = day(date)
    if site:
        changes["site"] = site
    if number:
        changes["label"] = number.strip()
    if flow:
        with located("--flow"):
            changes["flow"] = as_decimal(volume(flow))
    if not changes:
        raise InputError("say what to correct, with --kind, --date, --site, --number or --flow")
    outcome = correct_sample(*opened(db, user), sample_id, reason, **changes)
    tell(outcome, f"Corrected sample {sample_id}. {_how_to_undo(outcome)}")


@app.command()
def twins(db: DbOption = None, user: AsOption = None, form: FormatOption = Format.TABLE) -> None:
    """List the samples that may be one bottle stored twice, for `merge` or `distinct`."""
    from overstrength.views.results import find_twins

    header = ("site", "date", "sample_id", "sample", "other_id", "other_sample", "other_date")
    rows: list[list[Cell]] = []
    for pair in find_twins(*opened(db, user)):
        one, other = pair.first.sample, pair.second.sample
        rows.append(
            [one.site, one.date, pair.first.id, one.id, pair.second.id, other.id, other.date]
        )
    show_rows(form, "twins", header, rows)


@app.command()
def merge(
    sample_id: SampleId,
    into: Annotated[int, typer.Option(metavar="ID", help="The sample to keep.")],
    reason: ReasonOption,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Make one bottle of two samples. Where they differ, what the kept one says stands."""
    from overstrength.workflows.samples import merge_samples

    outcome = merge_samples(*opened(db, user), sample_id, into, reason)
    tell(outcome, f"Merged sample {sample_id} into sample {into}. {_how_to_undo(outcome)}")


@app.command()
def distinct(
    sample_id: SampleId,
    other_id: SampleId,
    reason: ReasonOption,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Say that two samples that look like one bottle are two."""
    from overstrength.workflows.samples import mark_distinct

    outcome = mark_distinct(*opened(db, user), sample_id, other_id, reason)
    tell(outcome, f"Samples {sample_id} and {other_id} are distinct. {_how_to_undo(outcome)}")


def tell(outcome: "Outcome", done: str) -> None:
    """Say what was done, or else that it waits for a second person."""
    warn_of_some(outcome.notes)
    if outcome.pending:
        say(f"Nothing changes until someone else runs `import approve {outcome.import_id}`.")
    else:
        say(done)


def _how_to_undo(outcome: "Outcome") -> str:
    return f"`import withdraw {outcome.import_id}` takes that back."

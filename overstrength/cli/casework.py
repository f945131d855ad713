"""`result ...`, `sample ...`, `exceedance ...` and `sampling`: the daily work on single records."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from overstrength.cli.options import (
    AsOption,
    DbOption,
    ForceOption,
    ReasonOption,
    day,
    opened,
    save,
)
from overstrength.cli.output import Format, FormatOption, say, show_rows, warn_of_some
from overstrength.spreadsheets import Cell

if TYPE_CHECKING:
    from overstrength.ledger.imports.approvals import Outcome

result = typer.Typer(help="Correct or void a result.", no_args_is_help=True)
sample = typer.Typer(help="Correct a sample, or merge two that are one.", no_args_is_help=True)
exceedance = typer.Typer(help="Follow an exceedance up.", no_args_is_help=True)

ResultId = Annotated[int, typer.Argument(metavar="ID", help="See `export results --history`.")]
SampleId = Annotated[
    int, typer.Argument(metavar="ID", help="The sample_id in `export results --history`.")
]
ExceedanceId = Annotated[int, typer.Argument(metavar="ID", help="See `export findings`.")]
NoteOption = Annotated[str, typer.Option("--note", help="Kept with the exceedance.")]


@result.command()
def correct(
    result_id: ResultId,
    value: Annotated[str, typer.Argument(help='Such as 800 or "<5".')],
    reason: ReasonOption,
    unit: Annotated[str, typer.Option(help="By default, the unit that it is stored in.")] = "",
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Supersede a result with another value. The old one stays on record."""
    from overstrength.workflows.results import correct_result

    new_id = correct_result(*opened(db, user), result_id, value, unit, reason)
    say(f"Result {new_id} supersedes result {result_id}. `adjust` lists the bills affected.")


@result.command()
def void(
    result_id: ResultId, reason: ReasonOption, db: DbOption = None, user: AsOption = None
) -> None:
    """Stop a result from counting. It stays on record."""
    from overstrength.workflows.results import void_result

    void_result(*opened(db, user), result_id, reason)
    say(f"Voided result {result_id}. `adjust` lists the bills affected.")


@sample.command("correct")
def correct_details(
    sample_id: SampleId,
    reason: ReasonOption,
    kind: Annotated[str, typer.Option(metavar="composite|grab", help="How it was taken.")] = "",
    date: Annotated[str, typer.Option(help="The day on which collection ended.")] = "",
    site: Annotated[str, typer.Option(help="Where it was taken.")] = "",
    number: Annotated[str, typer.Option(help="What it is called.")] = "",
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Correct a sample's kind, date, site or number. What it said before stays on record."""
    from lab import InputError, Kind, Problem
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
    if not changes:
        raise InputError("say what to correct, with --kind, --date, --site or --number")
    outcome = correct_sample(*opened(db, user), sample_id, reason, **changes)
    tell(outcome, f"Corrected sample {sample_id}. {_how_to_undo(outcome)}")


@sample.command()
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


@sample.command()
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


@sample.command()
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
        say(f"Nothing changes until someone else runs `import approve {outcome.batch_id}`.")
    else:
        say(done)


def _how_to_undo(outcome: "Outcome") -> str:
    return f"`import withdraw {outcome.batch_id}` takes that back."


@exceedance.command()
def mark(
    exceedance_id: ExceedanceId,
    state: Annotated[str, typer.Argument(metavar="notified|resolved|dismissed|open")],
    note: NoteOption = "",
    resample_by: Annotated[str, typer.Option(help="The day by which a new sample is due.")] = "",
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Move an exceedance on. All but notifying need a note."""
    from overstrength.workflows.exceedances import move_exceedance

    due = day(resample_by) if resample_by else None
    move_exceedance(*opened(db, user), exceedance_id, state, note, due)
    say(f"Exceedance {exceedance_id} is {state}")


@exceedance.command()
def levy(
    exceedance_id: ExceedanceId,
    amount: Annotated[str, typer.Option(help="In place of the specified penalty.")] = "",
    account: Annotated[str, typer.Option(help="Who pays, where the sewer is shared.")] = "",
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Put the bylaw's specified penalty on this month's bill."""
    from lab.common.numbers import figure
    from overstrength.workflows.exceedances import levy_penalty

    charge = levy_penalty(
        *opened(db, user), exceedance_id, account, figure(amount) if amount else None
    )
    say(f"Levied as added charge {charge}")


@exceedance.command()
def notice(
    exceedance_id: ExceedanceId,
    path: Annotated[Path, typer.Argument(metavar="FILE")],
    force: ForceOption = False,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Write the notice of exceedance as a PDF."""
    from overstrength.documents import notice_pdf

    save(notice_pdf(*opened(db, user), exceedance_id), path, force=force)


def sampling(
    within: Annotated[
        int, typer.Option(min=0, max=3650, help="Include means that lapse in so many days.")
    ] = 60,
    db: DbOption = None,
    user: AsOption = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """List the sites that lack an established mean, or soon will."""
    from overstrength.views.sampling import all_sampling_due

    sites = all_sampling_due(*opened(db, user), within)
    header = ("site", "analyte", "missing", "next_after", "lapses_on")
    show_rows(
        form, "sampling", header, ([getattr(n, h) for h in header] for s in sites for n in s.needs)
    )

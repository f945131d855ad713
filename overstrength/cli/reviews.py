"""`review ...`: a customer's request, from filing to decision."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from overstrength.cli import files
from overstrength.cli.adjustments import show_adjustments
from overstrength.cli.options import (
    AsOption,
    ConfirmPdfOption,
    DbOption,
    ForceOption,
    ReasonOption,
    day,
    opened,
    save,
    upload,
)
from overstrength.cli.output import Format, FormatOption, say, show_record, show_rows

if TYPE_CHECKING:
    from overstrength.workflows.review_requests import Evidence

app = typer.Typer(help="File and decide customers' reviews.", no_args_is_help=True)

ReviewId = Annotated[int, typer.Argument(metavar="ID", help="See `export reviews`.")]
ReviewSampleId = Annotated[
    int, typer.Argument(metavar="SAMPLE", help="Its number in `review show`.")
]
Grounds = Annotated[str, typer.Option(help="Why the customer is asking.")]
ResultsOption = Annotated[
    list[Path] | None, typer.Option("--results", help="The customer's lab file.")
]
Quality = Annotated[
    list[Path] | None, typer.Option("--quality", help="Accuracy and precision data.")
]


class Decision(StrEnum):
    UPHELD = "upheld"
    RECALCULATED = "recalculated"
    SAMPLING_ARRANGED = "sampling-arranged"
    WITHDRAWN = "withdrawn"


def _evidence(
    results: list[Path] | None,
    quality: list[Path] | None,
    site: str,
    dates: str | None,
    confirm_pdf: bool,
) -> "Evidence":
    from overstrength.workflows.review_requests import Evidence

    return Evidence(
        results=[upload(path) for path in results or ()],
        quality=[upload(path) for path in quality or ()],
        options=files.read_options(site, dates=dates),
        confirm_pdf=confirm_pdf,
    )


@app.command()
def request(
    bills: Annotated[list[str], typer.Argument(metavar="BILL...", help="Such as B-000012.")],
    grounds: Grounds,
    lines: Annotated[
        list[str] | None, typer.Option("--line", help="A line key; all by default.")
    ] = None,
    results: ResultsOption = None,
    quality: Quality = None,
    site: files.SiteOption = "",
    dates: files.DatesOption = None,
    confirm_pdf: ConfirmPdfOption = False,
    db: DbOption = None,
    user: AsOption = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """File a request to review bills."""
    from overstrength.workflows.review_requests import request_review

    evidence = _evidence(results, quality, site, dates, confirm_pdf)
    number = request_review(*opened(db, user), bills, grounds, lines or (), evidence)
    show_record(form, {"review": number})


@app.command("request-sampling")
def request_sampling(
    account: str,
    grounds: Grounds,
    db: DbOption = None,
    user: AsOption = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """File a request for more sampling."""
    from overstrength.workflows import review_requests

    show_record(
        form, {"review": review_requests.request_sampling(*opened(db, user), account, grounds)}
    )


@app.command()
def add(
    review_id: ReviewId,
    message: Annotated[str, typer.Option()] = "",
    results: ResultsOption = None,
    quality: Quality = None,
    site: files.SiteOption = "",
    dates: files.DatesOption = None,
    confirm_pdf: ConfirmPdfOption = False,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Add a message or more evidence."""
    from overstrength.workflows.review_requests import add_to_review

    evidence = _evidence(results, quality, site, dates, confirm_pdf)
    add_to_review(*opened(db, user), review_id, message, evidence)
    say(f"Added to review {review_id}")


@app.command()
def show(review_id: ReviewId, db: DbOption = None, user: AsOption = None) -> None:
    """The request, the bylaw's checklist, both parties' samples, and the bills before and after."""
    from lab import analyte_name
    from overstrength.ledger.reviews.wording import note_words, state_words
    from overstrength.views.reviews import review_file, try_recalculating

    database, actor = opened(db, user)
    file = review_file(database, actor, review_id)
    state = state_words(file.record.kind, file.record.state)
    say(f"Review {review_id} · {file.account.code} {file.account.name} · {state}", "bold")
    say(file.record.grounds)
    for note in file.notes:
        say(f"{note.author}: {note_words(file.record, note.text)}")
    for check in file.checks:
        say(f"[{'met' if check.met else 'NOT MET'}] {check.requirement}. {check.detail}")
    rows = [
        (
            each.id,
            each.sample.id,
            each.sample.date,
            each.sample.kind,
            ", ".join(f"{analyte_name(r.analyte)} {r.shown}" for r in each.results),
            f"{'yes' if each.counts else 'no'} {each.reason}",
        )
        for each in file.samples
    ]
    show_rows(Format.TABLE, "", ("number", "sample", "date", "kind", "results", "counts"), rows)
    if not (actor.is_customer or file.record.decided_at):
        show_adjustments(Format.TABLE, try_recalculating(database, actor, review_id))


@app.command()
def start(review_id: ReviewId, db: DbOption = None, user: AsOption = None) -> None:
    """Take a request up."""
    from overstrength.workflows.reviews import start_review

    start_review(*opened(db, user), review_id)
    say(f"Review {review_id} is under review")


@app.command()
def ask(review_id: ReviewId, question: str, db: DbOption = None, user: AsOption = None) -> None:
    """Ask the customer for more information."""
    from overstrength.workflows.reviews import ask_for_more

    ask_for_more(*opened(db, user), review_id, question)
    say(f"Review {review_id} awaits more information")


@app.command()
def sample(
    review_id: ReviewId,
    sample_id: ReviewSampleId,
    counts: Annotated[bool, typer.Option("--admit/--exclude")],
    reason: ReasonOption,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Admit or exclude a sample. It takes effect if the review recalculates."""
    from overstrength.workflows.reviews import choose_sample

    choose_sample(*opened(db, user), review_id, sample_id, counts=counts, reason=reason)
    say(f"Sample {sample_id} is {'admitted' if counts else 'excluded'}")


@app.command()
def decide(
    review_id: ReviewId,
    outcome: Decision,
    reason: ReasonOption,
    by: Annotated[str | None, typer.Option(help="Sample by this day; usually in 30.")] = None,
    site: Annotated[str, typer.Option(help="Sample only this site of the account.")] = "",
    analyte: Annotated[
        list[str] | None, typer.Option(help="Sample for this, and not all that is charged.")
    ] = None,
    samples: Annotated[int, typer.Option(min=1, max=100, help="How many samples.")] = 1,
    db: DbOption = None,
    user: AsOption = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """End a review. Recalculating issues the adjustments, and arranged sampling joins the plan.

    With `upheld` the bills are unchanged, or more sampling is declined.
    """
    from lab import InputError
    from overstrength.ledger.duties.arranged import Arrangement
    from overstrength.ledger.reviews.wording import state_words
    from overstrength.views.reviews import review_file
    from overstrength.workflows import review_requests, reviews

    wanted = Arrangement(day(by) if by else None, site, tuple(analyte or ()), samples)
    if wanted != Arrangement() and outcome is not Decision.SAMPLING_ARRANGED:
        raise InputError("--by, --site, --analyte and --samples are only for arranging sampling")
    database, actor = opened(db, user)
    if outcome is Decision.RECALCULATED:
        show_adjustments(form, reviews.recalculate(database, actor, review_id, reason))
        return
    if outcome is Decision.SAMPLING_ARRANGED:
        reviews.arrange_sampling(database, actor, review_id, reason, wanted)
    elif outcome is Decision.UPHELD:
        reviews.uphold(database, actor, review_id, reason)
    else:
        review_requests.withdraw_review(database, actor, review_id, reason)
    record = review_file(database, actor, review_id).record
    state = state_words(record.kind, record.state) if form is Format.TABLE else outcome
    show_record(form, {"review": review_id, "state": state})


@app.command()
def decision(
    review_id: ReviewId,
    path: Annotated[Path, typer.Argument(metavar="FILE")],
    force: ForceOption = False,
    db: DbOption = None,
    user: AsOption = None,
) -> None:
    """Write the decision as a PDF."""
    from overstrength.documents import decision_pdf

    save(decision_pdf(*opened(db, user), review_id), path, force=force)
